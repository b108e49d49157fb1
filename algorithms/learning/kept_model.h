#pragma once

#include "algorithms/learning/ensemble.h"

namespace tvgraph::learning {

struct Ensembles {
  Ensembles(const Study& study, const Trials& trials, const Ensemble& chosen);

  std::vector<const Ensemble*> all() const;
  // Their trials that a model may keep.
  std::vector<const Trial*> kept() const;

  const Ensemble& whole;
  std::optional<Ensemble> portable;  // of those that can move to another graph
  std::optional<Ensemble> local;     // with relations: of all that a model may keep
};

// Makes the model that scores a node from its neighbourhood alone. Its members are the trials that need no more than
// that. The vote of the neighbours stands in for the rest, and a stack of both is fitted to what the whole ensemble
// said of the nodes that are not seeds. Among tables there is no vote, and the stack is that of the local ensemble.
class KeptModel {
 public:
  // `predictions` is gathered, and has the seeds at their labels.
  KeptModel(Study& study, Trials& trials, const Ensembles& ensembles, const Field& predictions);

  // What it makes of each seed that was never held out, from the seed's features and neighbours.
  void for_each_other_seed(const Ensemble::Visit& visit) const;
  Model take() &&;

 private:
  // The members' scores and the vote's, for rising rows of one fold.
  class Reader;

  void measure_neighbours(const Field& predictions);
  Stack stack_of(const Ensemble& ensemble) const;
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

}  // namespace tvgraph::learning
