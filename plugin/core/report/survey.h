#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "algorithms/analysis/unreached.h"
#include "plugin/core/plot/chart.h"
#include "plugin/core/plot/drawing.h"
#include "storage/store/result_table.h"

namespace tvgraph::report {

// A seed that the graph contradicts.
struct ContradictedSeed {
  Node node = 0;
  std::uint16_t rival = 0;  // the likeliest other class
  float lead = 0;           // of its score over the given class's

  bool beats(const ContradictedSeed& other) const { return lead != other.lead ? lead > other.lead : node < other.node; }
};

struct RankedNode {
  Node node;
  float score;

  bool beats(const RankedNode& other) const { return score != other.score ? score > other.score : node < other.node; }
};

// What a result's rows add up to. Its size depends only on the number of classes.
struct Survey {
  static constexpr std::size_t kMostListed = 20;
  static constexpr std::size_t kConfidenceBins = 20;
  static constexpr std::size_t kBinsPerStep = 5;

  struct Class {
    std::uint64_t learned = 0;
    std::uint64_t seeds = 0;
    double confidence = 0;  // summed over the learned nodes

    std::uint64_t nodes() const { return learned + seeds; }
  };

  Survey(const Store& store, ResultReader& result, const Context& context);

  // An index into `groups`.
  std::size_t group_of(const ResultRow& row) const;
  std::string colour_of_class(std::size_t label) const { return groups[class_groups_[label]].colour; }

  std::uint64_t learned = 0;
  std::uint64_t seeds = 0;
  std::uint64_t contradicted = 0;
  std::uint64_t added = 0;              // to the graph since the result was learned
  std::vector<RankedNode> best_ranked;  // of a ranking
  std::vector<ContradictedSeed> most_contradicted;
  Unreached unreached;

  std::vector<Class> classes;
  std::vector<std::size_t> by_size;                         // the classes, largest first
  std::array<std::uint64_t, kConfidenceBins> confidence{};  // learned nodes

  plot::Axis values;                     // leaves out the extremes, which count in the bins at its ends
  std::vector<std::uint64_t> histogram;  // kBinsPerStep bins between two ticks
  double lowest = 0;
  double median = 0;
  double highest = 0;

  // The nodes that share a colour: a class, the small classes together, a range of values, and last those with no
  // label.
  std::vector<plot::DrawnGroup> groups;

 private:
  void count(const ResultRow& row);
  void group_classes(const std::vector<std::string>& names);
  void group_values(std::vector<double> sample);
  std::size_t bin_of(double value) const;

  std::vector<std::size_t> class_groups_;
};

}  // namespace tvgraph::report
