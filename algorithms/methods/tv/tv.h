#pragma once

#include <cstdint>
#include <optional>

#include "algorithms/methods/registry.h"
#include "algorithms/problem/problem.h"

namespace tvgraph {

struct TvOptions {
  double epsilon = 0;            // minimise TV(x) subject to Err(x) <= epsilon,
  std::optional<double> lambda;  // or else Err(x) + lambda TV(x)
  double tolerance = 1e-3;
  std::uint64_t iterations = kMostIterations;
};

template <class Real>
struct TvSolution {
  Rows<Real> x;
  double objective;
  double lower_bound;
  Stopped stopped;
};

// A `start` must have the seeds within the bound on their error.
template <class Real>
TvSolution<Real> solve_tv(const Problem<Real>& problem, const SeedField<Real>& seeds, const TvOptions& options,
                          std::optional<Rows<Real>> start = std::nullopt);

// Takes `steps` from a good start, or fewer if problem.options allow no more.
template <class Real>
TvSolution<Real> descend_tv(const Problem<Real>& problem, const SeedField<Real>& seeds, Rows<Real> start,
                            std::uint64_t steps) {
  const LearnOptions& asked = problem.options;
  const TvOptions options{.epsilon = asked.epsilon.value_or(0),
                          .iterations = std::min(steps, asked.iterations.value_or(steps))};
  return solve_tv<Real>(problem, seeds, options, std::move(start));
}

}  // namespace tvgraph
