#pragma once

#include "algorithms/evidence/constants.h"
#include "algorithms/problem/problem.h"

// The two halves of auto's first stage. Both need seeds that differ.
namespace tvgraph::selection {

template <class Real>
Rows<Real> auto_classes(const Problem<Real>& problem);
template <class Real>
Rows<Real> auto_values(const Problem<Real>& problem);

// Whether that stage should give way to the second, having left that share of the error of guessing.
template <class Real>
bool gives_way(const Problem<Real>& problem, double error_left) {
  problem.wants_evidence = !problem.weighs_evidence && error_left > evidence::kDiffusionFails &&
                           problem.columns <= evidence::kMostClassesWithEdgesAlone &&
                           problem.options.class_shares.empty() && !problem.options.epsilon;
  return problem.wants_evidence;
}

}  // namespace tvgraph::selection
