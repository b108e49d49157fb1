#pragma once

#include "algorithms/prediction/drift.h"
#include "algorithms/prediction/loaded_model.h"
#include "algorithms/prediction/neighbour_means.h"
#include "algorithms/relations/aggregator.h"
#include "storage/store/result_table.h"

namespace tvgraph {

// The columns that a model was fitted to, with no categories yet.
FeatureSchema schema_of(const Model& model);

// Applies a model to nodes of a graph as it is now, from their neighbourhoods alone. A node's answer does not depend on
// which others are asked about. For one thread, though it computes on all.
class Predictor {
 public:
  using Consume = std::function<void(std::size_t index, const ResultRow& row)>;

  // `result` is the one that the model came with, or null for a model from elsewhere. All must outlive it. Warns of
  // columns that the graph lacks, and throws InputError when it has none that the model reads.
  Predictor(const LoadedModel& loaded, const GraphView& view, const ResultInfo* result, const Context& context);

  // The nodes must rise. A seed keeps its stored row, and so does a node near which nothing has changed. For a model
  // with times, `times` may have one for each node, which may then repeat with rising times; by default it is the
  // latest.
  void predict(std::span<const Node> nodes, std::span<const double> times, const Consume& consume);

  // How one node's margins came about.
  struct Working {
    const NodeColumns& columns;
    const Stack& stack;
    std::span<const float> scores;  // a row for each of its weights, standardised
    Degree degree;
  };
  using Inspect = std::function<void(std::size_t index, const Working&)>;
  // Scores those nodes anew, one after another. It passes over any that the model can say nothing of.
  void inspect(std::span<const Node> nodes, std::span<const double> times, const Inspect& visit) {
    score(nodes, times, kDepth, &visit);
  }
  // Of the shown rows, and the nodes that were scored anew so far. It says so once.
  void warn_of_strange_rows();

  const Model& model() const { return model_; }
  const GraphView& view() const { return view_; }
  const Encoding* encoding() const { return encoding_ ? &*encoding_ : nullptr; }
  // Null for a model from elsewhere.
  ResultReader* result() { return result_ ? &*result_ : nullptr; }
  double latest() const { return latest_; }
  const KnownLabels& labels() const { return labels_; }

 private:
  // A neighbour that has no stored prediction is scored first, and so on for that many hops.
  static constexpr int kDepth = 2;

  // For these a row has the predictions, and then 1; or it is all 0, where nothing can be said.
  Matrix score(std::span<const Node> nodes, std::span<const double> times, int depth, const Inspect* inspect = nullptr);
  Matrix stored_or_scored(std::span<const Node> nodes, int depth);

  Degree degree_of(GraphView::Links links) const;
  Matrix own_columns(std::span<const Node> nodes, std::size_t basis) const;
  Matrix hop_columns(std::span<const Node> nodes) const;
  Matrix neighbour_weights(std::span<const Node> nodes) const;
  // What is known of some nodes beside their features, a row each.
  struct Surroundings {
    std::vector<Degree> degrees;
    Matrix hops, weights, votes, aggregated;
  };
  void score_node(const FeatureRow& features, const Surroundings& around, std::size_t i, std::span<float> out,
                  const std::function<void(const Working&)>& inspect = nullptr) const;

  std::vector<bool> find_changed(std::span<const Node> nodes) const;
  void count_early_questions(std::span<const Node> nodes, std::span<const double> times);

  const Model& model_;
  const GraphView& view_;
  const Context& context_;
  std::optional<ResultReader> result_;
  std::optional<Encoding> encoding_;
  std::size_t outputs_;
  std::size_t memory_;  // for each hop
  const KnownLabels& labels_;
  Aggregator aggregator_;
  double latest_;
  DriftWatch drift_;
  std::uint64_t early_ = 0;  // questions from before the node's own row
  std::string first_early_;
  bool warned_ = false;
  // How many columns of the basis are read one hop away, and two. Absent where not even the degrees are.
  std::optional<std::size_t> one_hop_, two_hops_;
  std::vector<const LinearModel*> by_neighbour_;  // the members that read who the neighbours are
};

}  // namespace tvgraph
