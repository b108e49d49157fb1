#pragma once

#include "algorithms/learning/ensemble.h"

namespace tvgraph::learning {

// Makes the model that scores a node from its neighbourhood alone. Its members are the trials that need no more than
// that. The vote of the neighbours stands in for the rest, and a stack of both is fitted to what the whole ensemble
// said of the nodes that are not seeds.
class KeptModel {
 public:
  // `predictions` is gathered, and has the seeds at their labels. `portable` may be null.
  KeptModel(Study& study, Trials& trials, const Ensemble& whole, const Ensemble* portable, const Field& predictions);

  // What it makes of each seed that was never held out, from the seed's features and neighbours.
  void for_each_other_seed(const Ensemble::Visit& visit) const;
  Model take() &&;

 private:
  // The members' scores and the vote's, for rising rows of one fold.
  class Reader;

  void measure_neighbours(const Field& predictions);
  void fit_vote();
  void fit_stack();
  bool teaches(std::size_t row) const;

  Study& study_;
  Trials& trials_;
  std::vector<const Trial*> members_;
  Model model_;
  Block own_;     // the predictions
  Block around_;  // the sum of the neighbours'
};

// The trials of those ensembles that a model may keep.
std::vector<const Trial*> local_trials(const Ensemble& whole, const Ensemble* portable);

}  // namespace tvgraph::learning
