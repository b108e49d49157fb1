#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "algorithms/model/transform.h"
#include "algorithms/numerics/matrix.h"
#include "storage/store/feature_schema.h"

namespace tvgraph {

// A node's stored features, if it has a row of them.
using FeatureRow = std::optional<std::span<const FeatureEntry>>;

// How features become the inputs of models. It knows columns and categories by name, so it serves any store.
struct Encoder {
  struct Column {
    static void members(auto& self, auto& visit) { visit(self.name, self.kind, self.matrix_columns, self.categories); }

    std::string name;
    FeatureColumn::Kind kind = FeatureColumn::Kind::kNumbers;
    std::uint32_t matrix_columns = 0;
    std::vector<std::string> categories;  // those that are inputs
  };
  // A column of numbers, a category, a bucket of words, or a column of a matrix.
  struct Input {
    // For a measurement: how far it is from the usual, in deviations.
    float standardised(float value) const;

    static void members(auto& self, auto& visit) {
      visit(self.column, self.offset, self.measured, self.unit, self.centre, self.factor, self.cell, self.code);
    }

    std::uint32_t column = 0;
    std::uint32_t offset = 0;  // within that column's categories, buckets or matrix
    bool measured = false;     // or else it is a count
    float unit = 0;            // of a logarithmic scale; 0 for a linear one
    float centre = 0;
    float factor = 1;        // the inverse of a measurement's deviation, or a count's rarity
    std::uint32_t cell = 0;  // one more than its place among the cells; 0 if trees do not see it
    std::uint32_t code = 0;  // that a category has in its cell
  };

  // The user's name for the column that something is made from. Principal components share one.
  const std::string& name_of_input(std::size_t input) const { return columns[inputs[input].column].name; }
  std::string name_of_cell(std::size_t cell) const;
  std::string name_of_basis(std::size_t column) const;
  bool has_words_alone() const;
  // The cells that hold codes of categories.
  std::vector<bool> categorical_cells() const;
  bool is_sound() const;

  static void members(auto& self, auto& visit) {
    visit(self.columns, self.inputs, self.cells, self.basis, self.plain, self.leading, self.landmarks, self.sharpness,
          self.readings);
  }

  std::vector<Column> columns;
  std::vector<Input> inputs;
  std::uint32_t cells = 0;
  LinearModel basis;                    // from the inputs to a few dense columns, centred, in rows of about unit length
  std::uint32_t plain = 0;              // the first of those are single inputs, and the rest are principal components
  std::uint32_t leading = 0;            // the plain ones and the largest components
  Matrix landmarks;                     // some rows, in the basis
  float sharpness = 0;                  // of the nearness to them, for each unit of squared distance
  std::vector<ColumnReading> readings;  // for rows that are shown where no store says how to read them
};

// An Encoder applied to the columns of one store. Any thread may use it. The encoder must outlive it.
class Encoding {
 public:
  Encoding(const Encoder& encoder, const FeatureSchema& schema);

  const Encoder& encoder() const { return encoder_; }
  // Those that the store lacks, or has of another kind. Their cells count as missing.
  const std::vector<std::string>& missing_columns() const { return missing_columns_; }

  // For linear models. Measurements are standardised, less what 0 comes to, so that a sparse row stays sparse. Counts
  // are weighed by their rarity, and scaled to unit length.
  void inputs(const FeatureRow& stored, SparseRow& row) const;
  // For trees: the values as they were given, with a code for each column of categories.
  void cells(const FeatureRow& stored, std::span<float> out) const;
  // The first columns of the basis, as many as `out` has room for. They are 0 for a node with no row.
  void basis(const FeatureRow& stored, std::span<float> out) const;
  // A Gaussian kernel to each landmark, scaled to unit length.
  void nearness(const FeatureRow& stored, std::span<float> out) const;
  // The measurement that comes to that value in a column of the basis; empty unless that column is one alone.
  std::optional<double> value_of_basis(std::size_t column, float value) const;
  // Any of those three.
  void dense(Transform transform, const FeatureRow& stored, std::span<float> out) const;

 private:
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};

  void bind(std::uint32_t index, std::uint32_t input);
  std::uint32_t input_of(std::uint32_t index) const;

  const Encoder& encoder_;
  std::vector<std::string> missing_columns_;
  // From a stored index to its input. The first are by far the most read.
  std::vector<std::uint32_t> first_inputs_;
  std::unordered_map<std::uint32_t, std::uint32_t> later_inputs_;
  float measured_factor_ = 1;   // so that the measurements together have unit length
  std::vector<float> of_zero_;  // by input
  // What a row starts from: that of a node with none, and that of a node with one.
  SparseRow no_inputs_, unbound_inputs_;
  std::vector<float> no_cells_, unbound_cells_;
};

}  // namespace tvgraph
