// Diffuses the seeds' labels, and lets total variation sharpen the result.
//
// With few seeds, TV and the harmonic function are nearly constant, with a spike at each seed. Seeds that are sources
// and not boundary values do not have that fault (Calder, Cook, Thorpe and Slepcev, "Poisson Learning", 2020). So:
//   1. solve ((1 + decay) D - W) u = Y, and scale each row to sum 1;
//   2. round the rows to classes, diffuse those a short way from every node, and round again;
//   3. take a few steps on 1/2 sum_i sqrt(d_i) |x_i - f_i|^2 + TV(x), where f is the rounded rows.
#include "algorithms/methods/poisson_tv/poisson_tv.h"

#include "algorithms/methods/poisson_tv/class_scores.h"
#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/registry.h"
#include "algorithms/numerics/smoothed_tv.h"

namespace tvgraph {
namespace {

constexpr double kTolerance = 4e-3;
constexpr double kRoundTolerance = 0.07;  // every node is a source then, so a rough solve does
constexpr double kLeastRoundDecay = 0.05;

// The chance that a walk from a seed ends at each step. Walks should be short where they soon forget their start: with
// many neighbours, above all when there are hubs. They need not be long when seeds are close together.
template <class Real>
double choose_decay(const Problem<Real>& problem, double seeds) {
  constexpr double kLeast = 0.003;
  constexpr double kMost = 0.3;
  constexpr double kPerSquaredNeighbour = 3e-4;
  constexpr double kSeedsAsHubs = 10;
  constexpr double kPerDensity = 0.15;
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
  return std::clamp(std::max(kPerSquaredNeighbour * mixing, kPerDensity * density), kLeast, kMost);
}

}  // namespace

template <class Real>
PoissonTv<Real>::PoissonTv(const Problem<Real>& problem, const SeedField<Real>& seeds)
    : problem_(problem),
      engine_(problem.engine),
      seeds_(seeds),
      degree_(problem.degrees()),
      decay_(choose_decay(problem, seeds.count)) {}

// Returns a gathered field whose rows sum to 1, or are blank where the solve did not arrive.
template <class Real>
Rows<Real> PoissonTv<Real>::solve(double decay, Rows<Real> sources, const Goal& goal) const {
  Scalars<Real> diagonal(engine_);
  each_node(engine_, read(degree_), write(diagonal))
      .apply([factor = static_cast<Real>(1 + decay)](Real d, Real& entry) { entry = factor * d; });
  Rows<Real> u(engine_, problem_.columns);
  solve_linear(problem_, diagonal, std::move(sources), goal, u);
  Rows<Real> mix(engine_, problem_.columns, Use::kGathered);
  each_node(engine_, read(seeds_), read(u), write(mix)).apply([](auto y, auto u_i, auto row) {
    // Where the solve's error outweighs its answer, the larger error still comes from the nearer seed.
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = std::abs(u_i[k]);
    if (!normalise(row) && y) y.copy_to(row);
  });
  return mix;
}

template <class Real>
Rows<Real> PoissonTv<Real>::diffuse() const {
  Rows<Real> sources(engine_, problem_.columns);
  each_node(engine_, read(seeds_), write(sources))
      .apply([unit = static_cast<Real>(mean_weight(engine_.graph()))](auto y, auto row) {
        for (std::size_t k = 0; k < row.size(); ++k) row[k] = unit * y[k];
      });
  Rows<Real> mix = solve(decay_, std::move(sources), {problem_.options.tolerance.value_or(kTolerance)});
  flood(problem_, mix);
  return mix;
}

template <class Real>
Rows<Real> PoissonTv<Real>::diffuse_again(Rows<Real> x, Trust trust) const {
  Rows<Real> sources(engine_, problem_.columns);
  {
    const Rows<Real> rounded = std::move(x);  // gives up its gathered memory before the solve
    each_node(engine_, read(seeds_), read(degree_), read(rounded), write(sources))
        .apply([hold = trust == Trust::kHold](auto y, Real d, auto f, auto row) {
          for (std::size_t k = 0; k < row.size(); ++k) row[k] = d * (hold && y ? y[k] : f[k]);
        });
  }
  return solve(std::max(decay_, kLeastRoundDecay), std::move(sources),
               {.tolerance = kRoundTolerance, .curve = "residual after rounding"});
}

// The steps of tv.cc, with the pull towards the target added to each node's curvature.
template <class Real>
Rows<Real> PoissonTv<Real>::denoise(Rows<Real> target, Trust trust) const {
  constexpr std::uint64_t kSteps = 8;
  constexpr double kSmoothing = 0.2;   // for weights of 1
  constexpr double kCollapsing = 0.1;  // of the first spread; on an expander the optimum is a constant
  const bool hold = trust == Trust::kHold;
  const double mu = kSmoothing * std::sqrt(mean_weight(engine_.graph()));
  Rows<Real> v = std::move(target);  // x with momentum
  each_node(engine_, read(seeds_), update(v)).apply([hold](auto y, auto row) {
    if (hold && y) y.copy_to(row);
  });
  const Rows<Real> f = copy_of(engine_, v);
  Rows<Real> x = copy_of(engine_, v);
  Rows<Real> last_x(engine_, problem_.columns);
  Scalars<Real> s(engine_, Use::kGathered);
  const double first_spread = moments_of(engine_, x).spread();
  Momentum momentum;
  for (std::uint64_t left = std::min(kSteps, problem_.options.iterations.value_or(kSteps));;) {
    set_scales(engine_, v, mu, s);
    std::swap(x, last_x);
    each_node(engine_, flow_and_conductance(v, s), read(seeds_), read(degree_), read(f), read(v), write(x))
        .apply([hold](auto gathered, auto y, Real d, auto f_i, auto v_i, auto x_i) {
          const Real pull = std::sqrt(d);
          const Real step = d == 0 || (hold && y) ? 0 : 1 / (2 * gathered.conductance + pull);
          for (std::size_t k = 0; k < x_i.size(); ++k) {
            x_i[k] = v_i[k] - step * (gathered.flow[k] + pull * (v_i[k] - f_i[k]));
          }
        });
    problem_.count_iteration();
    if (--left == 0 || moments_of(engine_, x).spread() <= kCollapsing * first_spread) return x;
    each_node(engine_, read(x), read(last_x), write(v))
        .apply([beta = static_cast<Real>(momentum.next(false))](auto x_i, auto last_i, auto v_i) {
          for (std::size_t k = 0; k < x_i.size(); ++k) v_i[k] = x_i[k] + beta * (x_i[k] - last_i[k]);
        });
  }
}

template <class Real>
Rows<Real> PoissonTv<Real>::sharpen(Rows<Real> x, Trust trust) const {
  constexpr double kSeedWeight = 0.5;
  constexpr double kFirstTemperature = 0.25;
  constexpr double kTemperature = 0.2;
  round_to_classes(problem_, seeds_, kSeedWeight, kFirstTemperature, x);
  // Left to itself a class can grow with each round; known shares stop that, and a second round pays.
  for (int rounds = problem_.options.class_shares.empty() ? 1 : 2; rounds > 0; --rounds) {
    x = diffuse_again(std::move(x), trust);
    round_to_classes(problem_, seeds_, 0, kTemperature, x);
  }
  return denoise(std::move(x), trust);
}

template <class Real>
Rows<Real> poisson_tv(const Problem<Real>& problem) {
  if (problem.seeds.task() == Task::kRegress) return interpolate(problem);
  const double epsilon = problem.options.epsilon.value_or(0);
  const PoissonTv<Real> stages(problem, problem.given);
  Rows<Real> scores =
      to_scores(problem, problem.given, stages.sharpen(stages.diffuse(), trust_within(epsilon, problem.given.count)));
  finish_scores(problem, usual_power(problem.options), epsilon, scores);
  return scores;
}

template class PoissonTv<float>;
template class PoissonTv<double>;
template Rows<float> poisson_tv(const Problem<float>&);
template Rows<double> poisson_tv(const Problem<double>&);

}  // namespace tvgraph
