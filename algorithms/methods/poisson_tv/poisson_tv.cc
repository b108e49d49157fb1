// Diffuses the seeds' labels, and lets total variation sharpen the result.
//
// With few seeds, TV and the harmonic function are nearly constant, with a spike at each seed. Seeds that are sources
// and not boundary values do not have that fault (Calder, Cook, Thorpe and Slepcev, "Poisson Learning", 2020). So:
//   1. solve ((1 + decay) D - W) u = Y, and scale each row to sum 1;
//   2. round the rows to classes, diffuse those a short way from every node, and round again;
//   3. take a few steps on 1/2 sum_i sqrt(d_i) |x_i - f_i|^2 + TV(x), where f is the rounded rows.
// Sparse rows take plain steps of diffusion for all three.
#include "algorithms/methods/poisson_tv/poisson_tv.h"

#include "algorithms/methods/poisson_tv/class_scores.h"
#include "algorithms/methods/poisson_tv/constants.h"
#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/poisson_tv/sparse_diffusion.h"
#include "algorithms/methods/registry.h"
#include "algorithms/numerics/flood_fill.h"
#include "algorithms/numerics/rows.h"
#include "algorithms/numerics/smoothed_tv.h"

namespace tvgraph {
namespace {

using namespace poisson;

template <class Real>
double choose_decay(const Problem<Real>& problem, double seeds) {
  const Scalars<Real> neighbours = problem.neighbour_counts();
  const Scalars<Real> reached = problem.seed_shares();
  double total = 0;
  double squares = 0;
  each_node(problem.engine, read(neighbours), read(reached), sum(total), sum(squares))
      .apply([](double count, Real share, double& counts, double& squared_counts) {
        if (share == 0) return;
        counts += count;
        squared_counts += square(count);
      });
  const auto nodes = static_cast<double>(problem.reach.nodes());
  const double mean_squared = square(total / nodes);
  const double variance = squares / nodes - mean_squared;
  const double density = seeds / nodes;
  const double mixing = std::min(mean_squared, variance + kSeedsAsHubs * density * mean_squared);
  return std::clamp(std::max(kDecayPerSquaredNeighbour * mixing, kDecayPerSeedDensity * density), kLeastDecay,
                    kMostDecay);
}

}  // namespace

template <class Real>
PoissonTv<Real>::PoissonTv(const Problem<Real>& problem, const SeedField<Real>& seeds)
    : problem_(problem),
      engine_(problem.engine),
      seeds_(seeds),
      degree_(problem.degrees()),
      decay_(choose_decay(problem, seeds.count)) {}

// Adds the solution to u. Returns a gathered field whose rows sum to 1, or are blank where the solve did not arrive.
template <class Real>
Rows<Real> PoissonTv<Real>::solve(double decay, Rows<Real> sources, Rows<Real> u, const StoppingRule& rule) const {
  Scalars<Real> diagonal(engine_);
  each_node(engine_, read(degree_), write(diagonal))
      .apply([factor = static_cast<Real>(1 + decay)](Real d, Real& entry) { entry = factor * d; });
  Rows<Real> mix = solve_linear(problem_, diagonal, std::move(sources), rule, std::move(u));
  each_node(engine_, read(seeds_), update(mix)).apply([](auto y, auto row) {
    // Where the solve's error outweighs its answer, the larger error still comes from the nearer seed.
    for (Real& entry : row) entry = std::abs(entry);
    if (!normalise(row) && y) y.copy_to(row);
  });
  return mix;
}

template <class Real>
Rows<Real> PoissonTv<Real>::diffuse() const {
  if constexpr (std::is_same_v<Real, float>) {
    if (problem_.sparse) return diffuse_sparsely(problem_, seeds_, degree_, decay_);
  }
  Rows<Real> sources(engine_, problem_.columns);
  each_node(engine_, read(seeds_), write(sources))
      .apply([unit = static_cast<Real>(engine_.graph().mean_weight())](auto y, auto row) {
        for (std::size_t k = 0; k < row.size(); ++k) row[k] = unit * y[k];
      });
  Rows<Real> mix = solve(decay_, std::move(sources), {engine_, problem_.columns},
                         {.tolerance = problem_.options.tolerance.value_or(kTolerance)});
  flood_fill(problem_, mix);
  return mix;
}

template <class Real>
Rows<Real> PoissonTv<Real>::diffuse_again(Rows<Real> x, SeedConstraint constraint) const {
  if constexpr (std::is_same_v<Real, float>) {
    if (problem_.sparse) return smooth_sparsely(problem_, seeds_, constraint == SeedConstraint::kHard, std::move(x));
  }
  const double decay = std::max(decay_, kLeastDecayAfterRounding);
  Rows<Real> sources(engine_, problem_.columns);
  Rows<Real> u(engine_, problem_.columns);
  const double mixing = decay_ / kMostDecay;
  {
    const Rows<Real> rounded = std::move(x);  // gives up its gathered memory before the solve
    each_node(engine_, read(seeds_), read(degree_), read(rounded), write(sources), write(u))
        .apply([hard = constraint == SeedConstraint::kHard,
                own = static_cast<Real>(std::min(kMostLeftOut, kLeftOutPerDecay * decay_) / (1 + decay))](
                   auto y, Real d, auto f, auto row, auto u_i) {
          for (std::size_t k = 0; k < row.size(); ++k) {
            row[k] = d * (hard && y ? y[k] : f[k]);
            u_i[k] = d == 0 || (hard && y) ? 0 : -own * f[k];
          }
        });
  }
  return solve(decay, std::move(sources), std::move(u),
               {.tolerance = std::lerp(kToleranceAfterRounding, kToleranceOnExpanders, square(mixing)),
                .curve = "residual after rounding"});
}

// The steps of tv.cc, with the pull towards the target added to each node's curvature.
template <class Real>
Rows<Real> PoissonTv<Real>::denoise(Rows<Real> target, SeedConstraint constraint) const {
  const bool hard = constraint == SeedConstraint::kHard;
  const double mu = kDenoisingSmoothing * std::sqrt(engine_.graph().mean_weight());
  Rows<Real> v = std::move(target);  // x with momentum
  Rows<Real> f(engine_, problem_.columns);
  Moments moments{.mean = std::vector<double>(problem_.columns), .variance = std::vector<double>(problem_.columns)};
  each_node(engine_, read(seeds_), update(v), write(f), sum(moments.nodes), sum(moments.mean), sum(moments.variance))
      .apply([hard](auto y, auto v_i, auto f_i, auto&&... sums) {
        if (hard && y) y.copy_to(v_i);
        std::ranges::copy(v_i, f_i.begin());
        add_moments(ClassRow(v_i, false), sums...);
      });
  moments.finish();
  Rows<Real> x(engine_, problem_.columns);
  Rows<Real> last_x(engine_, problem_.columns);  // the first step has no momentum
  Scalars<Real> s(engine_, Use::kGathered);
  const double first_spread = moments.spread();
  Momentum momentum;
  for (std::uint64_t left = std::min(kDenoisingSteps, problem_.options.iterations.value_or(kDenoisingSteps));;) {
    const double last_spread = moments.spread();
    set_scales(engine_, v, mu, s);
    std::swap(x, last_x);
    double changed = 0;
    each_node(engine_, flow_and_conductance(v, s), read(seeds_), read(degree_), read(f), read(v), write(x),
              sum(changed), sum(moments.nodes), sum(moments.mean), sum(moments.variance))
        .apply([hard](auto gathered, auto y, Real d, auto f_i, auto v_i, auto x_i, double& changes, auto&&... sums) {
          const Real pull = std::sqrt(d);
          const Real step = d == 0 || (hard && y) ? 0 : 1 / (2 * gathered.conductance + pull);
          for (std::size_t k = 0; k < x_i.size(); ++k) {
            x_i[k] = v_i[k] - step * (gathered.flow[k] + pull * (v_i[k] - f_i[k]));
          }
          changes += largest(x_i) != largest(v_i);
          add_moments(ClassRow(x_i, false), sums...);
        });
    problem_.count_iteration();
    moments.finish();
    collapsed_ = moments.spread() <= kCollapsingSpread * last_spread;
    const bool settled = changed <= kSettledShare * moments.nodes;
    if (--left == 0 || (collapsed_ && settled) || moments.spread() <= kCollapsedSpread * first_spread) return x;
    extrapolate(engine_, x, last_x, momentum.next(false), v);
  }
}

template <class Real>
Rows<Real> PoissonTv<Real>::sharpen(Rows<Real> x, SeedConstraint constraint) const {
  round_to_classes(problem_, seeds_, {.seed_weight = kSeedWeight, .temperature = kFirstTemperature}, x);
  // Left to itself a class can grow with each round; known shares stop that, and a second round pays.
  for (int rounds = problem_.options.class_shares.empty() ? 1 : 2; rounds > 0; --rounds) {
    x = diffuse_again(std::move(x), constraint);
    round_to_classes(problem_, seeds_, {.temperature = kTemperature}, x);
  }
  // The copy gives up its gathered memory.
  return problem_.sparse ? copy_of(engine_, diffuse_again(std::move(x), constraint))
                         : denoise(std::move(x), constraint);
}

template class PoissonTv<float>;
template class PoissonTv<double>;

namespace {

template <class Real>
Rows<Real> poisson_tv(const Problem<Real>& problem) {
  if (std::optional<Rows<Real>> constant = constant_answer(problem)) return std::move(*constant);
  if (problem.seeds.task() == Task::kRegress) return interpolate(problem);
  const double epsilon = problem.options.epsilon.value_or(0);
  const PoissonTv<Real> stages(problem, problem.given);
  Rows<Real> scores = to_scores(problem, problem.given,
                                stages.sharpen(stages.diffuse(), constraint_within(epsilon, problem.given.count)));
  finish_scores(problem, usual_power(problem.options), epsilon, scores);
  return scores;
}

Footprint footprint(Task task, std::size_t columns) {
  if (task == Task::kRegress)
    return {.columns = kFloodFillColumns, .gathered_rows = 1, .other_rows = 1, .other_scalars = 4};
  return {.columns = columns,
          .gathered_rows = 1,
          .gathered_scalars = 1,
          .other_rows = 3,
          .other_scalars = 2,
          .gathers_pairs = columns == 1};
}

}  // namespace

const MethodDefinition kPoissonTvMethod = {.name = "poisson-tv",
                                           .options = "epsilon class_shares",
                                           .solvers = {poisson_tv<float>, poisson_tv<double>},
                                           .footprint = footprint,
                                           .takes_sparse_rows = true};

}  // namespace tvgraph
