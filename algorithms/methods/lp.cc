// Label propagation, the paper's baseline: x_i <- sum_j W_ij x_j / d_i from x = 0, with the seeds fixed. It tends to
// the harmonic function, which minimises the energy x'(D - W)x.
#include "algorithms/methods/registry.h"
#include "algorithms/problem/problem.h"

namespace tvgraph {
namespace {

// The energy can cost as much again as the step, so the trace gets it no more often than this.
constexpr std::uint64_t kStepsPerEnergy = 10;

template <class Real>
Rows<Real> label_propagation(const Problem<Real>& problem) {
  const LearnOptions& options = problem.options;
  const std::uint64_t limit = options.iterations.value_or(options.tolerance ? kMostIterations : kPublishedIterations);
  Engine& engine = problem.engine;
  Rows<Real> x = problem.start(problem.given, std::vector<double>(problem.columns, 0));
  Rows<Real> next(engine, problem.columns, Use::kGathered);
  const Scalars<Real> degree = problem.degrees();

  const auto average = [](auto around, auto y, Real d, auto next_i) {
    const Real inverse = 1 / std::max(d, std::numeric_limits<Real>::min());
    for (std::size_t k = 0; k < next_i.size(); ++k) next_i[k] = around[k] * inverse;
    if (y) y.copy_to(next_i);
  };
  Plateau plateau(options.tolerance);
  problem.trace.begin("energy", problem.summary.iterations);
  problem.summary.stopped = Stopped::kIterationLimit;
  for (std::uint64_t i = 0; i < limit && problem.summary.stopped != Stopped::kConverged; ++i) {
    if (options.tolerance || (i % kStepsPerEnergy == 0 && problem.trace.wants(problem.summary.iterations)) ||
        i + 1 == limit) {
      double energy = 0;
      each_node(engine, neighbour_sum(x), read(problem.given), read(degree), write(next), read(x), sum(energy))
          .apply([=](auto around, auto y, Real d, auto next_i, auto x_i, double& total) {
            average(around, y, d, next_i);
            for (std::size_t k = 0; k < x_i.size(); ++k)
              total += x_i[k] * (static_cast<double>(d) * x_i[k] - around[k]);
          });
      problem.trace.add(problem.summary.iterations, energy);
      if (plateau.reached(energy)) problem.summary.stopped = Stopped::kConverged;
    } else {
      each_node(engine, neighbour_sum(x), read(problem.given), read(degree), write(next)).apply(average);
    }
    std::swap(x, next);
    problem.count_iteration(options.tolerance ? 0 : limit);
  }
  return x;
}

Footprint footprint(Task /*task*/, std::size_t columns) {
  return {.columns = columns, .gathered_rows = 2, .other_scalars = 2};
}

}  // namespace

const MethodDefinition kLpMethod = {
    .name = "lp", .solvers = {label_propagation<float>, label_propagation<double>}, .footprint = footprint};

}  // namespace tvgraph
