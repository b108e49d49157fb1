#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algorithms/model/aggregate.h"
#include "algorithms/model/column_summary.h"
#include "algorithms/model/encoder.h"
#include "algorithms/model/forest.h"
#include "algorithms/model/objective.h"
#include "algorithms/model/transform.h"
#include "storage/base/value_type.h"
#include "storage/store/adjacency.h"
#include "tvgraph/options.h"

// What learning leaves behind: all that is needed to score a node from its neighbourhood.
namespace tvgraph {

// What is known of one node. Only the parts that a model reads need be there.
struct NodeColumns {
  // Those slices, side by side.
  void assemble(std::span<const Slice> slices, SparseRow& row) const;

  const Encoding* encoding = nullptr;
  FeatureRow features;
  std::array<std::span<const float>, kTransforms> dense;  // by transform, beyond the node's own row
  const Aggregates* aggregates = nullptr;
  std::span<const float> aggregated;  // a value for each of those
};

// factor (score - centre), by column.
struct Scaler {
  void apply(std::span<float> scores) const;

  static void members(auto& self, auto& visit) { visit(self.centre, self.factor); }

  std::vector<float> centre;
  std::vector<float> factor;
};

// One fitted model of a stack: a linear model or a forest, on some columns.
struct Member {
  Needs needs() const;
  // Before the scaler.
  void score(std::span<const SparseEntry> row, std::span<float> out) const;

  static void members(auto& self, auto& visit) {
    visit(self.slices, self.linear, self.means, self.forest, self.scaler);
  }
  std::size_t inputs() const;

  std::vector<Slice> slices;
  std::optional<LinearModel> linear;
  std::vector<float> means;  // of its inputs
  Forest forest;
  Scaler scaler;
};

// Margins, as a weighted sum of rows of scores.
struct Stack {
  // `scores` has a row for each weight, end to end.
  void combine(std::span<const float> scores, std::span<float> margins) const;

  static void members(auto& self, auto& visit) { visit(self.weights, self.bias); }

  std::vector<float> weights;
  std::vector<float> bias;
};

// Rows of scores from the mean prediction of a node's neighbours. They stand in for all that took the whole graph.
struct NeighbourVote {
  std::size_t rows() const { return counts ? (compatibility ? 4 : 3) : 0; }
  // `voters` is how many neighbours have a prediction.
  void score(const Objective& objective, std::span<const float> mean, float voters, std::span<float> out) const;

  static void members(auto& self, auto& visit) { visit(self.counts, self.compatibility); }

  bool counts = true;  // it does not among tables, where a node's neighbours are of other kinds, nor as of a time

  std::optional<LinearModel> compatibility;  // from that mean to the node's own, so that unlike neighbours count
};

// How a stack did on held-out seeds, in the measure that suits the task.
struct StoredEstimate : Estimate {
  static void members(auto& self, auto& visit) {
    visit(self.metric, self.value, self.low, self.high, self.baseline, self.of_class);
  }
};

struct Model {
  // For a method that fits nothing: a node takes the mean of its neighbours.
  static Model of_neighbours(std::vector<std::string> classes, double lowest, double highest);

  std::size_t outputs() const { return std::max<std::size_t>(classes.size(), 1); }
  // Whether its parts go together, so that applying it is safe.
  bool is_sound() const;
  // Drops the members that no stack weighs, and the parts that only they read.
  void prune();
  // The part that serves on any graph. It has no id of a node.
  Model portable() const;

  static void members(auto& self, auto& visit) {
    visit(self.goal, self.classes, self.label_type, self.centre, self.scale, self.lowest, self.highest,
          self.unit_weight, self.encoder, self.neighbours, self.models, self.alone, self.vote, self.linked,
          self.left_out, self.estimate, self.estimate_alone, self.may_have_none, self.aggregates, self.table,
          self.times, self.timed, self.fitted_to);
  }

  Goal goal = Goal::kClasses;
  std::vector<std::string> classes;  // empty for values
  ValueType label_type = ValueType::kUnknown;
  bool may_have_none = false;  // some seed had none of the labels
  // A value is centre + scale * prediction, kept between the lowest and the highest.
  double centre = 0;
  double scale = 1;
  double lowest = 0;
  double highest = 0;

  double unit_weight = 1;  // of the mean edge
  std::optional<Encoder> encoder;
  std::vector<Node> neighbours;          // the columns of kNeighbours, rising
  std::vector<ColumnSummary> fitted_to;  // the features, as they were
  Aggregates aggregates;
  std::string table;                 // of a schema: the one whose nodes it labels
  TimeKind times = TimeKind::kNone;  // that the aggregates were taken over
  bool timed = false;                // its seeds had times, so each answer is as of one
  std::vector<Member> models;
  // For a node none of whose neighbours has a prediction. It weighs only members that can move to another graph.
  std::optional<Stack> alone;
  // For the other nodes, or for all where there is no vote. It weighs the members, and then the vote.
  NeighbourVote vote;
  std::optional<Stack> linked;

  std::vector<std::string> left_out;       // the sources of evidence that counted, and that `alone` lacks
  std::optional<StoredEstimate> estimate;  // of the whole result
  std::optional<StoredEstimate> estimate_alone;
};

}  // namespace tvgraph
