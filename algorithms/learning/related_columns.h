#pragma once

#include "algorithms/learning/path_columns.h"
#include "algorithms/relations/aggregator.h"

namespace tvgraph::learning {

// The transforms that read relations. They scan the store's lists of events, and not the engine's graph, so every rank
// works them out for itself and a resumed run does so again.
class RelatedColumns {
 public:
  // An operand of a vertex program: the node's row of some blocks, side by side, or nothing if it gets no label.
  struct Operand {
    class Cursor {
     public:
      Cursor(const Operand& operand, Node first, Node step);
      std::optional<std::span<const float>> operator()(std::size_t i);

     private:
      Node first_;
      Node step_;
      std::optional<SpillReader> nodes_;
      std::uint64_t next_ = 0;  // the node whose row comes next
      std::vector<BlockReader> readers_;
      std::vector<float> row_;
    };

    void declare(Pass& /*pass*/) const {}
    template <std::size_t kExtent>
    Cursor cursor(const Batch& batch) const {
      return {*this, batch.first, batch.step};
    }

    const RelatedColumns* owner = nullptr;  // null where there are no relations
    std::vector<Block> blocks;
  };

  // `encoding` gives the features' encoding with its basis, or null.
  RelatedColumns(Study& study, std::size_t memory, std::function<const Encoding*()> encoding);

  // Comes first. Keeps the aggregates of a ColumnChoice, and returns its idle columns.
  std::vector<std::size_t> choose_columns(const Encoding* encoding, const FeatureSchema& schema);

  const RelatedBlocks& sampled(Transform transform, std::uint8_t fold);
  // The same as learned from all the seeds, for every node that gets a label. Aggregates come as one block of them all.
  std::vector<Block> everywhere(Transform transform);

  const Aggregates& aggregates() const { return aggregates_; }
  // The time of the nodes that have none of their own.
  double latest() const { return latest_; }
  KnownLabels take_labels() { return std::move(labels_); }

 private:
  Question question_for(std::size_t row) const;
  Block answer_for_sample();
  PathColumns* paths();

  Study& study_;
  std::function<const Encoding*()> encoding_;
  RelationView view_;
  KnownLabels labels_;
  Aggregator aggregator_;
  double latest_;
  Spill labelled_;  // the nodes that get a label
  RowStore everywhere_;
  Aggregates aggregates_;
  std::optional<Block> aggregated_;  // for the sample
  std::optional<Block> aggregated_everywhere_;
  std::optional<PathColumns> paths_;
  std::map<std::pair<Transform, std::uint8_t>, RelatedBlocks> blocks_;
};

}  // namespace tvgraph::learning
