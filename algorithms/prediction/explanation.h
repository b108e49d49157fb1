#pragma once

#include "algorithms/prediction/predictor.h"

// A model's scores as sums of parts, in the user's words.
namespace tvgraph {

struct Contribution {
  std::string part;
  std::string value;  // empty where the part has no single one
  double amount = 0;
};

struct Explanation {
  std::string of;                   // in words, what the parts add up to
  std::vector<Contribution> parts;  // by falling size, and `base` last
};

// For each of some rising nodes, as of `times` if that is not empty. The parts add up to the value, to the logarithm of
// the top score over the next, or where scores stand each by itself to the top one's log-odds; `of_class` takes the
// top's place. Where a node keeps its stored scores, one part has what the whole graph added to the model's. A node
// that the model can say nothing of has no parts.
std::vector<Explanation> explain_nodes(Predictor& predictor, std::span<const Node> nodes, std::span<const double> times,
                                       std::optional<std::size_t> of_class);

// The mean size of each part, the largest first: over an even share of the nodes, or of the seeds as of their times.
std::vector<Contribution> rank_parts(Predictor& predictor, std::optional<double> at,
                                     std::optional<std::size_t> of_class);

}  // namespace tvgraph
