#pragma once

#include "algorithms/numerics/matrix.h"

// Each gives the same bits on every run, and uses one thread.
namespace tvgraph {

// Projects on all the principal components, and divides each by its variance to that power: 1/2 whitens them.
LinearModel partial_whitening(Matrix x, float power);

// Projects on at most `count` principal components of the rows, the largest first, by a randomised SVD.
LinearModel principal_components(const SparseMatrix& x, std::size_t count);

}  // namespace tvgraph
