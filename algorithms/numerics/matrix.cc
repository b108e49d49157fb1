#include "algorithms/numerics/matrix.h"

#include <algorithm>

namespace tvgraph {
namespace {

void add_scaled(std::span<float> to, float factor, std::span<const float> from) {
  for (std::size_t k = 0; k < to.size(); ++k) to[k] += factor * from[k];
}

}  // namespace

Matrix Matrix::rows_at(const Indices& which) const {
  Matrix some(which.size(), columns);
  for (std::size_t i = 0; i < which.size(); ++i) std::ranges::copy((*this)[which[i]], some[i].begin());
  return some;
}

Matrix Matrix::columns_from(std::size_t first, std::size_t count) const {
  Matrix some(rows, count);
  for (std::size_t i = 0; i < rows; ++i) std::ranges::copy((*this)[i].subspan(first, count), some[i].begin());
  return some;
}

void Matrix::set_columns(std::size_t first, const Matrix& block) {
  for (std::size_t i = 0; i < rows; ++i) std::ranges::copy(block[i], (*this)[i].subspan(first).begin());
}

double Matrix::mean_squared_length() const {
  double squares = 0;
  for (const double value : values) squares += value * value;
  return squares / static_cast<double>(std::max<std::size_t>(rows, 1));
}

void LinearModel::apply(std::span<const float> x, std::span<float> out) const {
  std::ranges::copy(intercept, out.begin());
  for (std::size_t j = 0; j < x.size(); ++j) add_scaled(out, x[j], weights[j]);
}

void LinearModel::apply(std::span<const SparseEntry> x, std::span<float> out) const {
  std::ranges::copy(intercept, out.begin());
  for (const SparseEntry& entry : x) add_scaled(out, entry.value, weights[entry.column]);
}

Matrix LinearModel::apply(const Matrix& x) const {
  Matrix out(x.rows, weights.columns);
  for (std::size_t i = 0; i < out.rows; ++i) apply(x[i], out[i]);
  return out;
}

Matrix LinearModel::apply(const SparseMatrix& x) const {
  Matrix out(x.rows(), weights.columns);
  for (std::size_t i = 0; i < out.rows; ++i) apply(x[i], out[i]);
  return out;
}

LinearModel LinearModel::outputs_from(std::size_t first, std::size_t count) const {
  const std::span<const float> some = std::span(intercept).subspan(first, count);
  return {weights.columns_from(first, count), {some.begin(), some.end()}};
}

LinearModel LinearModel::times(const Matrix& next) const {
  const LinearModel second{next, std::vector<float>(next.columns)};
  LinearModel both{second.apply(weights), second.intercept};
  second.apply(intercept, both.intercept);
  return both;
}

}  // namespace tvgraph
