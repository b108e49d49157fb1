#pragma once

#include <vector>

#include "algorithms/evidence/job.h"
#include "algorithms/numerics/matrix.h"
#include "algorithms/problem/problem.h"

namespace tvgraph::evidence {

// The nodes whose rows are brought into memory: some or all of the seeds, and of the other nodes that get a label.
struct Sample {
  static constexpr std::uint8_t kNoFold = 255;

  // `class_sizes` has the number of seeds in each class, or for other jobs of all.
  Sample(const Inputs& inputs, const GraphInfo& graph, const std::vector<double>& class_sizes);

  std::size_t size() const { return nodes.size(); }

  std::vector<Node> nodes;  // rising
  Indices seeds;            // places in `nodes`
  Indices others;
  Indices taught;                   // that models are fitted to: the seeds, and for a ranking the others too
  std::vector<float> labels;        // a class's index, or (value - centre) / scale; NaN for the others
  Matrix targets;                   // that value, or 1 for each of its classes; 0 for the others
  std::vector<float> weights;       // how many seeds each stands for, over the mean of that
  std::vector<std::uint8_t> folds;  // a class's only seed has none
  double centre = 0;
  double scale = 1;

 private:
  void set_targets(const Seeds& all);
};

}  // namespace tvgraph::evidence
