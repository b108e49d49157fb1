#pragma once

#include <vector>

#include "algorithms/numerics/stacking.h"
#include "tvgraph/options.h"

namespace tvgraph::selection {

// How predictions did on held-out seeds.
struct HeldOutScore {
  HeldOutScore(const Stacking& stacking, const Stacking::Data& data);

  // Sets the estimates that fit the job, where there are seeds enough.
  void report(LearnSummary& summary) const;

  Matrix sums;  // the stacking's, a row for each
  const Stacking::Data& held_out;
  std::vector<double> errors;    // by row: 1 for a wrong class, or the squared error
  double error = 0;              // their weighted mean
  double error_of_guessing = 0;  // of the commonest class, or the mean
};

}  // namespace tvgraph::selection
