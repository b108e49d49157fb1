#include "algorithms/numerics/matrix.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

namespace tvgraph {
namespace {

using Quad [[gnu::vector_size(4 * sizeof(float))]] = float;

constexpr std::size_t floats_in(std::size_t bytes) { return bytes / sizeof(float); }

// Calls work(first, run) for runs of columns that cover `columns`. A run is an array short enough for registers.
template <class Work>
void in_runs(std::size_t columns, const Work& work) {
  std::size_t first = 0;
  const auto like = [&](auto run) {
    for (; first + sizeof run / sizeof(float) <= columns; first += sizeof run / sizeof(float)) work(first, run);
  };
  like(std::array<Quad, 4>{});
  like(std::array<Quad, 2>{});
  like(std::array<Quad, 1>{});
  like(std::array<float, 2>{});
  like(std::array<float, 1>{});
}

}  // namespace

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

void add_outer_product(std::span<const SparseEntry> x, std::span<const float> by, Matrix& weights) {
  in_runs(by.size(), [x, by, all = weights.values.data(), stride = weights.columns](std::size_t first, auto factors) {
    std::memcpy(factors.data(), &by[first], sizeof factors);
    for (const SparseEntry entry : x) {
      float* place = all + entry.column * stride + first;
      for (const auto factor : factors) {
        auto sum = factor;
        std::memcpy(&sum, place, sizeof sum);
        sum += entry.value * factor;
        std::memcpy(place, &sum, sizeof sum);
        place += floats_in(sizeof sum);
      }
    }
  });
}

void LinearModel::apply(std::span<const SparseEntry> x, std::span<float> out) const {
  in_runs(out.size(), [&](std::size_t first, auto sums) {
    std::memcpy(sums.data(), &intercept[first], sizeof sums);
    for (const SparseEntry entry : x) {
      const float* place = &weights[entry.column][first];
      for (auto& sum : sums) {
        auto weight = sum;
        std::memcpy(&weight, place, sizeof weight);
        sum += entry.value * weight;
        place += floats_in(sizeof sum);
      }
    }
    std::memcpy(&out[first], sums.data(), sizeof sums);
  });
}

bool LinearModel::has_shape(std::size_t inputs, std::size_t outputs) const {
  return weights.rows == inputs && weights.columns == outputs && weights.values.size() == inputs * outputs &&
         intercept.size() == outputs;
}

}  // namespace tvgraph
