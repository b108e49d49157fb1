#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "storage/neighbours/distance.h"
#include "storage/store/feature_table.h"

namespace tvgraph::neighbours {

// Turns rows of features into vectors whose Euclidean distances are the metric's. A matrix is taken as it is. A table's
// numbers are standardised, unless their ranges show that they share a unit; a category or a text counts as much as one
// of those columns does. A missing number is its column's mean.
class Embedding {
 public:
  // The scales come from a sample. By default the metric is the cosine for text and for a sparse matrix.
  Embedding(const Database& database, const FeatureInfo& features, std::uint64_t nodes, std::optional<bool> use_cosine);

  void encode(std::span<const FeatureEntry> row, std::span<float> vector) const;
  // How it measures, for a note.
  std::string describe() const;

  bool cosine = false;
  bool sparse = false;  // it is the cosine, and the vectors are nearly all zeros
  std::size_t length = 0;

 private:
  struct Tally;
  struct Axis {
    std::uint32_t place = 0;
    float factor = 1;
    float mean = 0;
    float origin = 0;  // the value that is drawn at 0
  };
  using Tallies = std::vector<std::pair<std::uint32_t, Tally>>;  // by rising index

  void choose_axes(Tallies& tallies, double rows);
  void scale_numbers(const Tallies& tallies, double rows);
  bool is_number(std::uint32_t index) const;

  FeatureSchema schema_;
  std::unordered_map<std::uint32_t, Axis> axes_;  // by stored index; the rarest have none, and share hashed places
  std::vector<float> of_zeros_;                   // the vector of an empty row
  std::size_t hashed_ = 0;
  float matrix_factor_ = 1;
  bool standardised_ = false;
};

}  // namespace tvgraph::neighbours
