#pragma once

#include <map>
#include <optional>

#include "algorithms/learning/linear_learner.h"
#include "algorithms/learning/related_columns.h"
#include "algorithms/learning/study.h"
#include "algorithms/model/model.h"

namespace tvgraph::learning {

// What the transforms that read relations may hold. They never run beside a fit, so they also have the memory of those.
std::size_t memory_for_relations(const Context& context, bool timed);

// Turns the graph into columns. Each transform is worked out when first asked for: once, or once for each fold if it
// reads the seeds. Its rows for the sample go to the row store, and those for all nodes stay in the engine.
class Transforms {
 public:
  // Fits the encoder and chooses the aggregates. Warns of features that give the labels away.
  explicit Transforms(Study& study);

  // 0 for one that has nothing to go on.
  std::size_t width(Transform transform);
  bool has_worked_out(Transform transform, std::uint8_t fold) const { return columns_.contains({transform, fold}); }
  // Where those columns are in the row store.
  std::vector<Piece> pieces(std::span<const Slice> slices, std::uint8_t fold);
  // The member's scores for every node, before its scaler.
  Field apply(const Member& member, std::uint8_t fold);

  // Absent without features.
  const std::optional<Encoder>& encoder() const { return encoder_; }
  const std::vector<Node>& neighbours() const { return neighbours_; }
  // Null without relations or times.
  RelatedColumns* related() { return related_ ? &*related_ : nullptr; }
  // How linear models are to penalise a transform's columns.
  static InputGroup::Scale scale_of(Transform transform);

 private:
  struct Columns {
    std::vector<Field> fields;  // side by side; empty for those that are read from the store
    std::vector<Block> blocks;
  };

  const Columns& columns(Transform transform, std::uint8_t fold);
  std::vector<Field> compute(Transform transform, std::uint8_t fold);
  void encode_all_but(const std::vector<bool>& left_out);
  void require_basis();
  Field basis_block(std::size_t first, std::size_t count);
  Block read_features(Transform transform);
  Block read_neighbours(Transform transform);
  Field apply_to_neighbours(const LinearModel& model, Transform transform);

  Study& study_;
  FeatureSchema schema_;
  std::optional<Encoder> encoder_;
  std::optional<Encoding> encoding_;
  bool has_basis_ = false;
  std::optional<RelatedColumns> related_;
  std::vector<Node> neighbours_;
  std::map<std::pair<Transform, std::uint8_t>, Columns> columns_;
};

}  // namespace tvgraph::learning
