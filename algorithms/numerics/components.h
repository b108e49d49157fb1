#pragma once

#include <optional>

#include "algorithms/numerics/matrix.h"

// Each gives the same bits on every run, and uses one thread.
namespace tvgraph {

// Projects on all the principal components, and divides each by its variance to that power: 1/2 whitens them.
LinearModel partial_whitening(Matrix x, float power);

// Adds x'x to the lower triangle of `products`.
void add_products(Matrix& x, Matrix& products);

// The inverse of the symmetric matrix that has that lower triangle; empty unless it is positive definite.
std::optional<Matrix> inverse_of_positive(Matrix lower);

// The product a b, where b is `values` read as rows; it takes their place.
void multiply_from_left(const Matrix& a, std::span<float> values);

// Projects on at most `count` principal components of the rows, the largest first, by a randomised SVD.
LinearModel principal_components(const SparseMatrix& x, std::size_t count);

}  // namespace tvgraph
