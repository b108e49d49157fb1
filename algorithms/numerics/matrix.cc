#include "algorithms/numerics/matrix.h"

#include <algorithm>
#include <array>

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

void Matrix::append_rows(const Matrix& more) {
  values.insert(values.end(), more.values.begin(), more.values.end());
  rows += more.rows;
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

// A few outputs at a time, which then stay in registers.
void LinearModel::apply(std::span<const SparseEntry> x, std::span<float> out) const {
  std::size_t first = 0;
  const auto in_blocks = [&]<std::size_t kWidth>(std::array<float, kWidth> sums) {
    for (; first + kWidth <= out.size(); first += kWidth) {
      std::copy_n(&intercept[first], kWidth, sums.begin());
      for (const SparseEntry& entry : x) {
        const float* row = &weights[entry.column][first];
        for (std::size_t k = 0; k < kWidth; ++k) sums[k] += entry.value * row[k];
      }
      std::ranges::copy(sums, &out[first]);
    }
  };
  in_blocks(std::array<float, 16>{});
  in_blocks(std::array<float, 8>{});
  in_blocks(std::array<float, 2>{});
  in_blocks(std::array<float, 1>{});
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
