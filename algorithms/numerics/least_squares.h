#pragma once

#include "algorithms/numerics/matrix.h"

// Each gives the same bits on every run, and uses one thread.
namespace tvgraph {

// Minimises |x W + b - y|^2 + penalty |W|^2, where y has a row for each of x's `rows`.
LinearModel fit_ridge(const Matrix& x, const Indices& rows, const Matrix& y, double penalty);
LinearModel fit_ridge(const SparseMatrix& x, const Indices& rows, const Matrix& y, double penalty);

// The like for the logistic loss of each column of y, whose entries are 0 or 1. It is for a few inputs.
LinearModel fit_logistic(const Matrix& x, const Indices& rows, const Matrix& y, double penalty);

// Projects on all the principal components, and divides each by its variance to that power: 1/2 whitens them.
LinearModel partial_whitening(Matrix x, float power);

// Projects on at most `count` principal components of those rows, the largest first, by a randomised SVD.
LinearModel principal_components(const SparseMatrix& x, const Indices& rows, std::size_t count);

}  // namespace tvgraph
