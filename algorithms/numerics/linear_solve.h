#pragma once

#include <optional>

#include "algorithms/problem/problem.h"

namespace tvgraph {

// When a solve may stop.
struct StoppingRule {
  double tolerance;
  // Without this, once the residual is `tolerance` of what it was. Given the energy at the start, once as many steps
  // again would lower it by less than `tolerance` of itself: that test does not pass while a front is still advancing.
  std::optional<double> energy;
  std::string_view curve = "residual";  // what the trace calls the residual
};

// u plus the solution of (diagonal - W) v = residual, by conjugate gradients. A node whose diagonal is 0 is held. Takes
// a gathered row, which it returns, and one other. Records in the summary when --iterations cuts it short.
template <class Real>
Rows<Real> solve_linear(const Problem<Real>& problem, const Scalars<Real>& diagonal, Rows<Real> residual,
                        const StoppingRule& rule, Rows<Real> u);

}  // namespace tvgraph
