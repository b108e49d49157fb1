#pragma once

#include <cmath>
#include <vector>

#include "algorithms/learning/row_store.h"
#include "algorithms/model/objective.h"
#include "algorithms/problem/problem.h"

namespace tvgraph::learning {

Goal goal_of(const Seeds& seeds);

// The nodes that have a row in each Block: the seeds, and some of the other nodes that get a label. It is also the one
// splitter, which says in which fold each seed is held out. Where the seeds have times, a node has a row for each of
// its labels and there are no others. The folds are then periods, the latest first, and each learns from what was known
// before.
class Sample {
 public:
  // As a fold, the one that holds nothing out.
  static constexpr std::uint8_t kAll = 255;

  // Says so when it leaves seeds out.
  Sample(const Inputs& inputs, const GraphInfo& graph, const Context& context, RowStore& store);

  std::size_t size() const { return nodes.size(); }
  bool is_seed(std::size_t row) const { return !std::isnan(labels[row]); }
  // Then the other nodes' pseudo-labels can teach more than the seeds do.
  bool has_few_seeds() const { return 2 * seeds < size(); }
  bool holds_out(std::uint8_t fold, std::size_t row) const { return fold != kAll && parts_[row] == fold; }
  bool learns_from(std::uint8_t fold, std::size_t row) const {
    return fold == kAll ||
           (periods.empty() ? parts_[row] != fold : times[row] < periods[fold] && times[row] + delay_ <= periods[fold]);
  }
  // Which of kFolds parts a seed is dealt into, whether or not that is ever held out; kAll for a row that has no label.
  std::uint8_t part_of(std::size_t row) const;
  bool held_out(std::size_t row) const { return parts_[row] < folds; }
  // The stacker is cross-fitted by these. Unlike the folds they are not stratified, so that the shares of the classes
  // in the other groups say nothing about a seed's own.
  std::uint8_t groups() const { return std::max<std::uint8_t>(folds, 2); }
  std::uint8_t group_of(std::size_t row) const;
  // A seed's class. In a ranking the seeds are class 1 and the others 0, and for the rest all are class 0.
  std::size_t class_of(std::size_t row) const;
  // How many seeds it stands for.
  float weight_of(std::size_t row) const { return weights_[class_of(row)]; }

  Goal goal;
  std::size_t outputs;
  std::vector<Node> nodes;      // rising
  std::vector<double> times;    // empty where the seeds have none
  std::vector<double> periods;  // the time that each fold starts at; empty unless they go by time
  std::vector<float> labels;    // a class's index, or (value - centre) / scale; NaN for the others
  Block targets;                // sparse; empty for the others, except in a ranking
  std::size_t seeds = 0;
  std::vector<double> usual;        // the mean target, as if each class had a little more
  std::vector<double> class_sizes;  // of all the seeds
  double centre = 0;
  double scale = 1;
  std::uint8_t planned_folds = 0;
  std::uint8_t folds = 0;  // that are run so far
  bool folds_are_cheap = true;
  bool has_copies =
      false;  // seeds repeat each other's features far more than other nodes do, and go into folds together

 private:
  void draw(const Inputs& inputs, const GraphInfo& graph, const Context& context);
  void set_targets(const Inputs& inputs, RowStore& store);
  bool deal_forwards(const Context& context);
  void deal(const Inputs& inputs);
  void spare_lone_seeds(const Inputs& inputs, const GraphInfo& graph);
  void plan_folds(const Inputs& inputs, const GraphInfo& graph);

  std::vector<std::uint8_t> parts_;  // kAll for a row that is never held out
  std::vector<float> weights_;       // by class
  double delay_;
};

// The outputs whose labels say all, or most: of two classes the rarer, and of very many the commonest.
std::vector<std::uint32_t> telling_targets(const Sample& sample);
std::size_t most_seeds(bool reads_relations);

// The same quota for every class, as high as `total` allows, so that a rare class keeps all its rows.
double quota_for(std::vector<double> sizes, double total);
// Whether that node is among a fixed random share of all.
bool is_drawn(Node node, double share);

}  // namespace tvgraph::learning
