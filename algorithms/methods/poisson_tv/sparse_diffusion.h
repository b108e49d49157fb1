#pragma once

#include "algorithms/problem/problem.h"

// poisson-tv's diffusions on sparse rows. Conjugate gradients need rows that can be subtracted, so these take plain
// steps, and each node passes on only its likelier classes. The rows that they return sum to 1.
namespace tvgraph {

// Each class's share of what reaches a node from the seeds, by walks that end at each step with that chance.
template <class Real>
Rows<Real> diffuse_sparsely(const Problem<Real>& problem, const SeedField<Real>& seeds, const Scalars<Real>& degree,
                            double decay);

// Lets every node's row spread a few hops. With `held_seeds`, theirs are their labels throughout.
template <class Real>
Rows<Real> smooth_sparsely(const Problem<Real>& problem, const SeedField<Real>& seeds, bool held_seeds, Rows<Real> x);

}  // namespace tvgraph
