#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

// Matrices that fit in memory: batches of rows, and the weights of models.
namespace tvgraph {

struct Matrix {
  Matrix() = default;
  Matrix(std::size_t row_count, std::size_t column_count)
      : rows(row_count), columns(column_count), values(rows * columns) {}

  std::span<float> operator[](std::size_t row) { return {values.data() + row * columns, columns}; }
  std::span<const float> operator[](std::size_t row) const { return {values.data() + row * columns, columns}; }
  void append_row(std::span<const float> row);

  static void members(auto& self, auto& visit) { visit(self.rows, self.columns, self.values); }

  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<float> values;
};

struct SparseEntry {
  std::uint32_t column;
  float value;
};

using SparseRow = std::vector<SparseEntry>;

// Appends every value, zeros too, as the columns from `first` on.
void append_dense(std::span<const float> values, std::size_t first, SparseRow& row);

struct SparseMatrix {
  std::size_t rows() const { return starts.size() - 1; }
  std::span<const SparseEntry> operator[](std::size_t row) const {
    return {entries.data() + starts[row], starts[row + 1] - starts[row]};
  }
  void append_row(std::span<const SparseEntry> row);
  void clear();

  std::size_t columns = 0;
  std::vector<SparseEntry> entries;
  std::vector<std::size_t> starts = {0};
};

float squared_distance(std::span<const float> a, std::span<const float> b);

// weights += x' by, for one row x.
void add_outer_product(std::span<const SparseEntry> x, std::span<const float> by, Matrix& weights);

// x W + b
struct LinearModel {
  // Gives the first outputs, as many as `out` has room for.
  void apply(std::span<const SparseEntry> x, std::span<float> out) const;
  bool has_shape(std::size_t inputs, std::size_t outputs) const;

  static void members(auto& self, auto& visit) { visit(self.weights, self.intercept); }

  Matrix weights;  // a row for each input
  std::vector<float> intercept;
};

}  // namespace tvgraph
