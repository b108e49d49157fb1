#pragma once

#include "algorithms/problem/problem.h"

namespace tvgraph::selection {

// A node's part in a change of the seeds.
enum class SeedRole : int { kNone, kSettled, kSurprising };

// Whether each surprising seed has a settled one within a few hops, so that it can speak for only a small part of the
// graph. `roles` holds a SeedRole for each node.
template <class Real>
bool surprises_are_local(const Problem<Real>& problem, const Scalars<Real>& roles);

template <class Real>
constexpr Real as_number(SeedRole role) {
  return static_cast<Real>(static_cast<int>(role));
}

}  // namespace tvgraph::selection
