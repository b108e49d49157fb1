#pragma once

#include "algorithms/learning/ensemble.h"

namespace tvgraph::learning {

// What an ensemble says of every node, having learned from all the seeds.
struct Answer {
  // What one source of evidence alone says: a value, a ranking's score, or a class's index.
  struct Vote {
    Evidence evidence;
    Scalars<float> field;
  };

  Field predictions;        // gathered, with the seeds at their labels, and 0 for the nodes that get no label
  std::vector<Vote> votes;  // the heaviest first; empty where diffusion was the answer as it is
};

// The trials in `kept` get their members on the way.
Answer answer_with(Study& study, Trials& trials, const Ensemble& ensemble, const std::vector<const Trial*>& kept);

}  // namespace tvgraph::learning
