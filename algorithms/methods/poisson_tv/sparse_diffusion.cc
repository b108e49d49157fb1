#include "algorithms/methods/poisson_tv/sparse_diffusion.h"

#include "algorithms/methods/poisson_tv/constants.h"
#include "algorithms/numerics/nearest_rows.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph {
namespace {

using namespace poisson;

template <class Real>
void keep_likelier(ClassRow<Real>& row) {
  if (!row.scores.empty()) row.prune(static_cast<Real>(kLeastPassedShare) * row.scores[largest(row.scores)]);
}

}  // namespace

template <class Real>
Rows<Real> diffuse_sparsely(const Problem<Real>& problem, const SeedField<Real>& seeds, const Scalars<Real>& degree,
                            double decay) {
  Engine& engine = problem.engine;
  const auto unit = static_cast<Real>(engine.graph().mean_weight());
  // u = (y + W u) / ((1 + decay) d), given W u.
  const auto step = [unit, factor = static_cast<Real>(1 + decay)](auto y, Real d, ClassRow<Real>& row) {
    if (y) row.add(y.index(), unit);
    for (Real& entry : row.scores) entry /= factor * (d > 0 ? d : unit);
    keep_likelier(row);
  };
  Rows<Real> u(engine, kSparseWidth, Use::kGathered);
  each_node(engine, read(seeds), read(degree), update(u)).apply([step](auto y, Real d, auto u_i) {
    ClassRow row(u_i, true);
    step(y, d, row);
  });

  const double settled = problem.options.tolerance.value_or(kTolerance) * kChangesPerTolerance;
  problem.trace.begin("share of labels changed", problem.summary.iterations);
  double filled = 0;
  {
    Rows<Real> next(engine, kSparseWidth);
    for (std::uint64_t steps = 1;; ++steps) {
      double changed = 0;
      each_node(engine, neighbour_sum(u, true), read(seeds), read(degree), write(next))
          .apply([step](auto around, auto y, Real d, auto next_i) {
            std::ranges::copy(around, next_i.begin());
            ClassRow row(next_i, true);
            step(y, d, row);
          });
      each_node(engine, read(next), update(u), sum(changed), sum(filled))
          .apply([](auto from, auto to, double& changes, double& count) {
            const ClassRow now(from, true);
            const ClassRow before(to, true);
            if (now.scores.empty()) return;
            changes += before.scores.empty() || before.best_class() != now.best_class();
            count += 1;
            std::ranges::copy(from, to.begin());
          });
      problem.count_iteration();
      problem.trace.add(problem.summary.iterations, changed / filled);
      const double unfinished = std::pow(1 + decay, -static_cast<double>(steps));  // of the walks
      if (changed <= settled * filled || unfinished <= settled * kWalksPerChange || steps == kMostSparseSteps) break;
      if (steps == problem.options.iterations) {
        problem.summary.stopped = Stopped::kIterationLimit;
        break;
      }
    }
  }
  each_node(engine, update(u)).apply([](auto u_i) {
    ClassRow row(u_i, true);
    normalise(row.scores);
    row.prune(0);
  });
  if (filled < static_cast<double>(problem.reach.nodes())) copy_nearest_rows(engine, problem.database, u.state());
  return u;
}

template <class Real>
Rows<Real> smooth_sparsely(const Problem<Real>& problem, const SeedField<Real>& seeds, bool held_seeds, Rows<Real> x) {
  Engine& engine = problem.engine;
  Rows<Real> next = copy_of(engine, x);
  for (std::uint64_t left = std::min(kSparseSmoothingSteps, problem.options.iterations.value_or(kSparseSmoothingSteps));
       ; --left) {
    each_node(engine, read(seeds), read(next), write(x))
        .apply([held_seeds, last = left == 0](auto y, auto from, auto to) {
          std::ranges::copy(from, to.begin());
          ClassRow row(to, true);
          if (held_seeds && y) row.set_only(y.index());
          if (!last) keep_likelier(row);
          normalise(row.scores);
        });
    if (left == 0) return x;
    each_node(engine, neighbour_sum(x, true), read(x), write(next)).apply([](auto around, auto x_i, auto next_i) {
      std::ranges::copy(around, next_i.begin());
      ClassRow row(next_i, true);
      normalise(row.scores);
      row.prune(0);
      const ClassRow own(x_i, true);
      for (std::size_t i = 0; i < own.scores.size(); ++i)
        row.add(own.class_at(i), static_cast<Real>(kOwnWeight) * own.scores[i]);
    });
    problem.count_iteration();
  }
}

template Rows<float> diffuse_sparsely(const Problem<float>&, const SeedField<float>&, const Scalars<float>&, double);
template Rows<float> smooth_sparsely(const Problem<float>&, const SeedField<float>&, bool, Rows<float>);

}  // namespace tvgraph
