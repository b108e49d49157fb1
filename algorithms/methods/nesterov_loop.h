#pragma once

#include "algorithms/methods/registry.h"
#include "algorithms/numerics/smoothed_tv.h"
#include "algorithms/problem/problem.h"

namespace tvgraph {

// The smoothing, unless the options set it. The accelerated method's are those of the paper's experiment.
inline constexpr double kFirstAcceleratedMu = 1;
inline constexpr double kAcceleratedMuShrinks = 2e-5;  // by this factor over the whole run
inline constexpr double kRangePerFixedMu = 100;        // so that the smoothing blurs a hundredth of the labels' range

// Nesterov's method for a smoothed objective over a convex set (the paper's Algorithms 1 and 2), with total variation
// as the objective and the set Err(x) <= epsilon. For k = 0, 1, ... and from x = z = 0:
//
//   mu = mu_0 kappa^k     L = 4 d_max / mu     g = the gradient at x
//   result = P(x - g / L)
//   z = z - (k + 1) / 2 g / L
//   x = 2 / (k + 3) P(z) + (1 - 2 / (k + 3)) result
//
// The projection P needs Err of its argument, and the methods differ in how they find it. A `Projection` has:
//   misses()   an operand on which note() records each node's |q_i - y_i|^2;
//   settle()   called when it has them all;
//   factors()  an operand that gives min(1, epsilon / Err) at each seed.
template <class Real, class Projection>
Rows<Real> nesterov_loop(const Problem<Real>& problem, Projection& of_result, Projection& of_z) {
  const LearnOptions& options = problem.options;
  const bool accelerated = options.method == Method::kNesterovAccelerated;
  const std::uint64_t limit =
      options.iterations.value_or(options.tolerance && !accelerated ? kMostIterations : kPublishedIterations);
  const double range = problem.highest() - problem.lowest();
  const double first_mu =
      options.mu.value_or(accelerated || range == 0 ? kFirstAcceleratedMu : range / kRangePerFixedMu);
  const double kappa =
      accelerated ? options.kappa.value_or(std::pow(kAcceleratedMuShrinks, 1 / static_cast<double>(limit))) : 1;

  Engine& engine = problem.engine;
  Rows<Real> x(engine, problem.columns, Use::kGathered);
  Scalars<Real> s(engine, Use::kGathered);
  Rows<Real> result(engine, problem.columns);
  Rows<Real> z(engine, problem.columns);
  Plateau plateau(options.tolerance);
  problem.trace.begin("total variation", problem.summary.iterations);
  problem.summary.stopped = Stopped::kIterationLimit;
  for (std::uint64_t i = 0; i < limit && problem.summary.stopped != Stopped::kConverged; ++i) {
    const auto k = static_cast<double>(i);
    const double mu = std::max(first_mu * std::pow(kappa, k), kLeastMu<Real>);
    const double step = problem.reach.max_degree() > 0 ? mu / (4 * problem.reach.max_degree()) : 0;
    const double tv = set_scales(engine, x, mu, s);
    if (i > 0) problem.trace.add(problem.summary.iterations, tv);  // at the start, even the seeds are 0
    if (plateau.reached(tv)) problem.summary.stopped = Stopped::kConverged;

    each_node(engine, flow(x, s), read(x), read(problem.given), write(result), update(z), of_result.misses(),
              of_z.misses())
        .apply([short_step = static_cast<Real>(step), long_step = static_cast<Real>((k + 1) / 2 * step)](
                   auto g, auto x_i, auto y, auto q, auto z_i, auto& q_miss, auto& z_miss) {
          for (std::size_t c = 0; c < g.size(); ++c) {
            q[c] = x_i[c] - short_step * g[c];
            z_i[c] -= long_step * g[c];
          }
          Projection::note(q_miss, y ? y.miss(q) : 0);
          Projection::note(z_miss, y ? y.miss(z_i) : 0);
        });
    of_result.settle();
    of_z.settle();

    each_node(engine, read(problem.given), update(result), read(z), write(x), of_result.factors(), of_z.factors())
        .apply(
            [tau = static_cast<Real>(2 / (k + 3))](auto y, auto q, auto z_i, auto x_i, Real q_factor, Real z_factor) {
              std::copy(z_i.begin(), z_i.end(), x_i.begin());
              if (y) {
                y.pull(q, q_factor);
                y.pull(x_i, z_factor);
              }
              for (std::size_t c = 0; c < q.size(); ++c) x_i[c] = tau * x_i[c] + (1 - tau) * q[c];
            });
    problem.count_iteration(options.tolerance ? 0 : limit);
  }
  // The caller gathers the result, so it moves to the field that is placed for that.
  each_node(engine, read(result), write(x)).apply([](auto from, auto to) {
    std::copy(from.begin(), from.end(), to.begin());
  });
  return x;
}

// min(1, epsilon / error)
inline double pull_factor(double epsilon, double error) { return error > epsilon ? epsilon / error : 1; }

}  // namespace tvgraph
