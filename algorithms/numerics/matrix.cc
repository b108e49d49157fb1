#include "algorithms/numerics/matrix.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace tvgraph {

void Matrix::append_row(std::span<const float> row) {
  values.insert(values.end(), row.begin(), row.end());
  ++rows;
}

void append_dense(std::span<const float> values, std::size_t first, SparseRow& row) {
  const std::size_t start = row.size();
  row.resize(start + values.size());
  for (std::size_t j = 0; j < values.size(); ++j) row[start + j] = {static_cast<std::uint32_t>(first + j), values[j]};
}

void SparseMatrix::append_row(std::span<const SparseEntry> row) {
  entries.insert(entries.end(), row.begin(), row.end());
  starts.push_back(entries.size());
}

void SparseMatrix::clear() {
  entries.clear();
  starts.resize(1);
}

// Several sums side by side, which the compiler may then put in one vector.
float squared_distance(std::span<const float> a, std::span<const float> b) {
  std::array<float, 8> sums{};
  std::size_t j = 0;
  for (; j + sums.size() <= a.size(); j += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane)
      sums[lane] += (a[j + lane] - b[j + lane]) * (a[j + lane] - b[j + lane]);
  }
  for (; j < a.size(); ++j) sums[0] += (a[j] - b[j]) * (a[j] - b[j]);
  return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

bool LinearModel::has_shape(std::size_t inputs, std::size_t outputs) const {
  return weights.rows == inputs && weights.columns == outputs && weights.values.size() == inputs * outputs &&
         intercept.size() == outputs;
}

}  // namespace tvgraph
