#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "algorithms/learning/diffusion.h"

namespace tvgraph::learning {

// One way to give every node a row of scores: a kind of diffusion, or a learner on some transforms.
struct Candidate {
  enum class Learner { kRidge, kLogistic, kTrees };
  struct Input {
    enum Part { kAll, kLeading, kLeadingComponents };

    Transform transform;
    Part part = kAll;
    bool needed = false;  // the candidate does not run without it, or without one of those that are
  };
  // Its weight in the stack before any seed is held out, under each prior.
  struct Weights {
    float both = 0;      // linked nodes have like features and labels
    float edges = 0;     // any features say nothing more
    float features = 0;  // the edges say nothing
    float alone = 0;     // among those that can move to another graph
    float related = 0;   // the related rows say more than the undirected graph
    float unsure = 0;    // of tables, where too few seeds tell whether they do
  };

  bool serves(Goal goal) const { return (goals >> static_cast<unsigned>(goal) & 1) != 0; }

  std::string_view source;  // its name in summaries, which several share
  bool costly = true;       // it is tried only if the others leave enough to gain
  unsigned goals = ~0U;     // a bit for each that it serves
  std::optional<Diffused> diffused;
  std::vector<Input> inputs;  // it takes those that there are; unless some are marked as needed, it needs the first
  Learner learner = Learner::kRidge;
  double penalty = 1;
  double pseudo_labelled = 0;  // the share of the other nodes that get the label which the candidates before it expect
  bool smoothed = false;       // its scores are set right at the seeds, and smoothed over the graph
  Weights weights;
};

// In the order that they are tried.
const std::vector<Candidate>& all_candidates();

}  // namespace tvgraph::learning
