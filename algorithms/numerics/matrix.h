#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

// Matrices that fit in memory: the rows of a sample of nodes, and the models that are fitted to them.
namespace tvgraph {

using Indices = std::vector<std::uint32_t>;

struct Matrix {
  Matrix() = default;
  Matrix(std::size_t row_count, std::size_t column_count)
      : rows(row_count), columns(column_count), values(rows * columns) {}

  std::span<float> operator[](std::size_t row) { return {values.data() + row * columns, columns}; }
  std::span<const float> operator[](std::size_t row) const { return {values.data() + row * columns, columns}; }
  Matrix rows_at(const Indices& which) const;
  Matrix columns_from(std::size_t first, std::size_t count) const;
  // Copies `block` in, from that column on.
  void set_columns(std::size_t first, const Matrix& block);
  void append_rows(const Matrix& more);
  double mean_squared_length() const;

  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<float> values;
};

struct SparseEntry {
  std::uint32_t column;
  float value;
};

struct SparseMatrix {
  std::size_t rows() const { return starts.size() - 1; }
  std::span<const SparseEntry> operator[](std::size_t row) const {
    return {entries.data() + starts[row], starts[row + 1] - starts[row]};
  }
  void end_row() { starts.push_back(entries.size()); }

  std::size_t columns = 0;
  std::vector<SparseEntry> entries;
  std::vector<std::size_t> starts = {0};
};

// x W + b
struct LinearModel {
  void apply(std::span<const float> x, std::span<float> out) const;
  void apply(std::span<const SparseEntry> x, std::span<float> out) const;
  Matrix apply(const Matrix& x) const;
  Matrix apply(const SparseMatrix& x) const;
  LinearModel outputs_from(std::size_t first, std::size_t count) const;
  // This one's outputs times `next`, which has a row for each.
  LinearModel times(const Matrix& next) const;

  Matrix weights;  // a row for each input
  std::vector<float> intercept;
};

}  // namespace tvgraph
