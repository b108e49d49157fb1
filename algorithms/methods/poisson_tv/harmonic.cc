// Real values vary smoothly more often than they jump, so they are interpolated by least energy, sum W_ij (x_i - x_j)^2
// over the edges. How far to trust each seed depends on the noise; a blend of two solves spans that range, and any
// blend can be scored with no further solve.
#include "algorithms/methods/poisson_tv/harmonic.h"

#include "algorithms/numerics/flood_fill.h"
#include "algorithms/numerics/linear_solve.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph {

using namespace poisson;

template <class Real>
Interpolants<Real>::Interpolants(const Problem<Real>& problem, const SeedField<Real>& seeds)
    : problem_(problem),
      engine_(problem.engine),
      seeds_(seeds),
      reached_(engine_),
      exact_(engine_, 1),
      smoothed_(engine_, 1) {
  start_from_nearest_seeds();
  relax(std::nullopt, exact_);
  smoothed_ = copy_of(engine_, exact_);
  relax(kSeedPenalty * problem.reach.total_degree() / static_cast<double>(problem.reach.nodes()), smoothed_);
}

// A far branch adds too little to the energy for the solve to wait for it, so it must start at a sensible value. A
// value floods as a mix of the lowest and the highest.
template <class Real>
void Interpolants<Real>::start_from_nearest_seeds() {
  const double lowest = problem_.lowest();
  const double range = problem_.highest() - lowest;
  Rows<Real> mix(engine_, kFloodFillColumns, Use::kGathered);
  each_node(engine_, read(seeds_.labels), write(mix)).apply([=](Real label, auto row) {
    const bool seed = !std::isnan(label);
    row.back() = seed ? static_cast<Real>(std::clamp((label - lowest) / range, 0.0, 1.0)) : 0;
    row.front() = seed ? 1 - row.back() : 0;
  });
  flood_fill(problem_, mix);
  each_node(engine_, read(seeds_.labels), read(mix), write(reached_), write(exact_))
      .apply([=](Real label, auto row, Real& reached, auto x) {
        reached = row_sum(row);
        x[0] = std::isnan(label) ? static_cast<Real>(lowest + range * row.back()) : label;
      });
}

// Minimises the energy plus penalty sum_i (x_i - y_i)^2, or with the seeds fixed. They start at their labels.
template <class Real>
void Interpolants<Real>::relax(std::optional<double> penalty, Rows<Real>& x) const {
  Scalars<Real> diagonal = problem_.degrees();
  Rows<Real> residual(engine_, 1);
  double energy = 0;
  {
    // Differences along edges lose no digits to an offset in the values.
    const Rows<Real> start = copy_of(engine_, x, Use::kGathered);
    const Scalars<Real> half(engine_, Use::kGathered, [](Node /*node*/) { return 0.5; });
    each_node(engine_, flow(start, half), read(seeds_), read(start), update(diagonal), write(residual), sum(energy))
        .apply([penalty, mean = seeds_.mean[0]](auto out, auto y, auto x_i, Real& d, auto r, double& total) {
          r[0] = -out[0];
          total += (x_i[0] - mean) * out[0];
          if (y) d = penalty ? d + static_cast<Real>(*penalty) : 0;
        });
  }
  if (energy <= 0) return;
  const StoppingRule rule{problem_.options.tolerance.value_or(kEnergyTolerance), energy,
                          penalty ? "residual with penalised seeds" : "residual"};
  const Rows<Real> solved = solve_linear(problem_, diagonal, std::move(residual), rule, std::move(x));
  x = copy_of(engine_, solved);
}

template <class Real>
Blend Interpolants<Real>::blend_within(double epsilon) const {
  const double error = problem_.seed_error(seeds_, smoothed_);
  return {.shrinkage = error <= epsilon ? 1 : epsilon / error};
}

template <class Real>
Rows<Real> Interpolants<Real>::blended(const Blend& blend) const {
  Rows<Real> x(engine_, 1, Use::kGathered);
  each_node(engine_, read(seeds_), read(exact_), read(smoothed_), write(x))
      .apply([blend, mean = seeds_.mean[0], lowest = problem_.lowest(), highest = problem_.highest()](
                 auto y, auto exact, auto smoothed, auto x_i) {
        const double value =
            exact[0] + (blend.gain - 1) * (exact[0] - mean) + blend.shrinkage * (smoothed[0] - exact[0]);
        x_i[0] = y ? y[0] : static_cast<Real>(std::clamp(value, lowest, highest));
      });
  return x;
}

template <class Real>
Rows<Real> interpolate(const Problem<Real>& problem) {
  const Interpolants<Real> interpolants(problem, problem.given);
  const std::optional<double> epsilon = problem.options.epsilon;
  return interpolants.blended(epsilon ? interpolants.blend_within(*epsilon) : Blend{});
}

template class Interpolants<float>;
template class Interpolants<double>;
template Rows<float> interpolate(const Problem<float>&);
template Rows<double> interpolate(const Problem<double>&);

}  // namespace tvgraph
