// The paper's problem, solved with a step for each node and stopped by a proof.
//
// The published step is set by the largest degree, so one hub slows every node. But 1/2 sum_i s_i gamma_i^2 bounds the
// smoothed TV from above, which makes the step 1 / D_i safe for D_i = 2 sum_j W_ij (s_i + s_j). On that goes FISTA's
// momentum, and the smoothing shrinks whenever it is what keeps the gap to the certificate open.
#include "algorithms/methods/tv/tv.h"

#include <fmt/format.h>

#include "algorithms/methods/registry.h"
#include "algorithms/methods/tv/certificate.h"
#include "algorithms/numerics/smoothed_tv.h"
#include "storage/base/phrase.h"

namespace tvgraph {
namespace {

constexpr std::uint64_t kStepsBetweenChecks = 5;  // a check costs half a step
constexpr std::uint64_t kStepsToSettle = 40;      // at a new smoothing
constexpr double kFirstSmoothing = 0.1;  // of a typical node's variation; more would blur what a good start has sharp
constexpr double kSmoothingDivisor = 3;  // each time that it is to blame for the gap

// Finds how far the seeds may stay from their labels after a step: y + (x - y) D / (D + nu), for one nu.
//
// Constrained, nu is the least that meets the bound: |r D / (D + nu)| = epsilon sqrt(2|S|), where r = x - y. Penalised,
// t = 1 / nu is the least with |r / (1 / D + t)| <= 1 / (lambda sqrt(2|S|)). Both are |a / (b + t)| <= radius, whose
// reciprocal is concave and nearly linear in t, so Newton's method takes a few passes.
template <class Real>
class SeedStep {
 public:
  SeedStep(Engine& engine, double seeds, const TvOptions& options)
      : engine_(engine),
        penalised_(options.lambda.has_value()),
        radius_(options.lambda ? 1 / (*options.lambda * std::sqrt(2 * seeds))
                               : options.epsilon * std::sqrt(2 * seeds)) {}

  bool holds_seeds() const { return radius_ == 0; }

  // Returns the factor D / (D + nu) as a function of D. `misses` is |r_i|^2, and 0 off the seeds.
  auto solve(const Scalars<Real>& curvature, const Scalars<Real>& misses) {
    constexpr int kMostPasses = 50;
    double excess = 1;
    for (int pass = 1;; ++pass) {
      double squares = 0;
      double slope = 0;
      each_node(engine_, read(curvature), read(misses), sum(squares), sum(slope))
          .apply([penalised = penalised_, t = t_](double d, double miss, double& terms, double& derivative) {
            if (miss == 0 || d == 0) return;
            const double denominator = (penalised ? 1 / d : d) + t;
            const double term = miss * square((penalised ? 1 : d) / denominator);
            terms += term;
            derivative += term / denominator;
          });
      excess = std::sqrt(squares) / radius_;
      if (squares == 0 || (t_ == 0 && excess <= 1) || std::abs(excess - 1) < kAccuracy || pass == kMostPasses) break;
      t_ = std::max(0.0, t_ + (excess - 1) * squares / slope);
    }
    return [penalised = penalised_, t = t_, trim = 1 / std::max(excess, 1.0)](double d) {
      return static_cast<Real>(d == 0 ? 0 : (penalised ? d * t / (d * t + 1) : trim * d / (d + t)));
    };
  }

 private:
  static constexpr double kAccuracy = 1e-9;

  Engine& engine_;
  bool penalised_;
  double radius_;
  double t_ = 0;  // the last answer, which is near the next
};

// From the variation at a typical node whose neighbours span the labels' range.
template <class Real>
double first_smoothing(const Problem<Real>& problem) {
  const Scalars<Real> degree = problem.degrees();
  double logs = 0;
  double nodes = 0;
  each_node(problem.engine, read(degree), sum(logs), sum(nodes)).apply([](Real d, double& total, double& count) {
    if (d == 0) return;
    total += std::log(d);
    count += 1;
  });
  return std::max(kFirstSmoothing * (problem.highest() - problem.lowest()) * std::exp(logs / nodes / 2),
                  kLeastMu<Real>);
}

// From the mean variation at x.
template <class Real>
double smoothing_at(const Problem<Real>& problem, const Rows<Real>& x) {
  return std::max(kFirstSmoothing * problem.total_variation(x) / static_cast<double>(problem.reach.nodes()),
                  kLeastMu<Real>);
}

std::vector<double> clamped(std::vector<double> values, double lowest, double highest) {
  for (double& value : values) value = std::clamp(value, lowest, highest);
  return values;
}

template <class Real>
class Solver {
 public:
  Solver(const Problem<Real>& problem, const SeedField<Real>& seeds, const TvOptions& options,
         std::optional<Rows<Real>> start)
      : problem_(problem),
        engine_(problem.engine),
        seeds_(seeds),
        options_(options),
        mu_(start ? smoothing_at(problem, *start) : first_smoothing(problem)),
        seed_step_(engine_, seeds.count, options),
        x_(start ? std::move(*start) : problem.start(seeds, clamped(seeds.mean, problem.lowest(), problem.highest()))),
        v_(engine_, problem.columns, Use::kGathered),
        s_(engine_, Use::kGathered),
        last_x_(engine_, problem.columns),
        mean_gradient_(engine_, problem.columns) {
    extrapolate(engine_, x_, last_x_, 0, v_);
  }

  TvSolution<Real> solve() && {
    std::uint64_t steps = 0;
    problem_.trace.begin("objective", problem_.summary.iterations);
    while (!check() && steps < options_.iterations) {
      for (const std::uint64_t end = std::min(steps + kStepsBetweenChecks, options_.iterations); steps < end; ++steps) {
        step();
        problem_.count_iteration();
      }
    }
    const Stopped stopped = proven() ? Stopped::kConverged : Stopped::kIterationLimit;
    return {std::move(x_), objective_, std::min(bound_, objective_), stopped};
  }

 private:
  void step() {
    set_scales(engine_, v_, mu_, s_);
    double turn = 0;  // sum_i D_i <v_i - x_i, x_i - last_x_i>, which is positive when the step opposes the momentum
    const auto add_turn = [](Real d, auto v, auto x, auto last_x, double& total) {
      for (std::size_t k = 0; k < x.size(); ++k) total += d * (v[k] - x[k]) * (x[k] - last_x[k]);
    };
    if (seed_step_.holds_seeds()) {
      descend(
          [=](auto y, Real d, auto v, auto x, auto last_x, double& total) {
            if (y) y.copy_to(x);
            add_turn(d, v, x, last_x, total);
          },
          sum(turn));
    } else {
      Scalars<Real> curvature(engine_);
      Scalars<Real> misses(engine_);
      descend(
          [](auto y, Real d, auto /*v*/, auto x, auto /*last_x*/, Real& d_i, Real& miss) {
            d_i = d;
            miss = y ? static_cast<Real>(y.miss(x)) : 0;
          },
          write(curvature), write(misses));
      const auto factor = seed_step_.solve(curvature, misses);
      each_node(engine_, read(seeds_), read(curvature), read(v_), update(x_), read(last_x_), sum(turn))
          .apply([=](auto y, Real d, auto v, auto x, auto last_x, double& total) {
            if (y) y.pull(x, factor(d));
            add_turn(d, v, x, last_x, total);
          });
    }
    extrapolate(engine_, x_, last_x_, momentum_.next(turn > 0), v_);
  }

  // x = v - g / D; then then(y, D, v, x, last_x, extra...). The gradient also tightens the bound.
  template <class Then, class... Extra>
  void descend(const Then& then, Extra... extra) {
    const double weight = square(static_cast<double>(++steps_at_mu_));
    mean_weight_ += weight;
    Certificate::Sums of_latest{};
    Certificate::Sums of_mean{};
    each_node(engine_, flow_and_conductance(v_, s_), read(seeds_), read(v_), update(x_), write(last_x_),
              update(mean_gradient_), sum(of_latest), sum(of_mean), extra...)
        .apply([then, share = static_cast<Real>(weight / mean_weight_),
                certificate = Certificate(problem_.lowest(), problem_.highest())](
                   auto gathered, auto y, auto v, auto x, auto last_x, auto mean, std::span<double> latest_sums,
                   std::span<double> mean_sums, auto&... rest) {
          const auto g = gathered.flow;
          const Real d = 2 * gathered.conductance;
          const Real step = d > 0 ? 1 / d : 0;
          for (std::size_t k = 0; k < g.size(); ++k) {
            last_x[k] = x[k];
            x[k] = v[k] - step * g[k];
            mean[k] += share * (g[k] - mean[k]);
          }
          certificate.add(g, y, latest_sums);
          certificate.add(mean, y, mean_sums);
          then(y, d, v, x, last_x, rest...);
        });
    bound_ = std::max({bound_, Certificate::bound(of_latest, seeds_.count, options_),
                       Certificate::bound(of_mean, seeds_.count, options_)});
  }

  // Measures the objective at x, and shrinks the smoothing if it is to blame for the gap. True when it is time to stop.
  bool check() {
    double tv = 0;
    double smoothing_error = 0;
    double squares = 0;
    each_node(engine_, variation(x_), read(seeds_), read(x_), sum(tv), sum(smoothing_error), sum(squares))
        .apply([mu = mu_](double gamma_squared, auto y, auto x, double& total, double& error, double& misses) {
          const double gamma = std::sqrt(gamma_squared);
          total += gamma;
          if (gamma < mu) error += gamma - gamma_squared / mu;
          if (y) misses += y.miss(x);
        });
    const double lambda = options_.lambda.value_or(1);
    const double before = objective_;
    objective_ = lambda * tv + (options_.lambda ? std::sqrt(squares / (2 * seeds_.count)) : 0);
    problem_.trace.add(problem_.summary.iterations, objective_, std::min(bound_, objective_));
    const double blur = lambda * smoothing_error;
    // The bound lags the solution, so the smoothing is also to blame when as many steps again would gain less than it.
    const double gain_ahead = (before - objective_) * static_cast<double>(steps_at_mu_) / kStepsBetweenChecks;
    const bool stalled = steps_at_mu_ >= kStepsToSettle && blur > std::max(gain_ahead, options_.tolerance * objective_);
    if (stalled || (objective_ - bound_ < 2 * blur && steps_at_mu_ > 0)) {
      mu_ = std::max(mu_ / kSmoothingDivisor, kLeastMu<Real>);
      steps_at_mu_ = 0;
      mean_weight_ = 0;
    }
    return proven();
  }

  // When the optimum is 0 a relative gap never closes, so an objective that rounding alone could cause also counts.
  bool proven() const {
    const double magnitude = std::max(std::abs(problem_.lowest()), std::abs(problem_.highest()));
    const double rounding = 16 * std::numeric_limits<Real>::epsilon() * magnitude * options_.lambda.value_or(1) *
                            std::sqrt(static_cast<double>(problem_.reach.nodes()) * problem_.reach.total_degree());
    return objective_ - bound_ <= options_.tolerance * objective_ || objective_ <= rounding;
  }

  const Problem<Real>& problem_;
  Engine& engine_;
  const SeedField<Real>& seeds_;
  const TvOptions& options_;
  double mu_;
  SeedStep<Real> seed_step_;
  Momentum momentum_;
  Rows<Real> x_;
  Rows<Real> v_;  // x with momentum, where the gradient is taken
  Scalars<Real> s_;
  Rows<Real> last_x_;
  Rows<Real> mean_gradient_;  // since mu last changed, weighted by the square of the step's number
  std::uint64_t steps_at_mu_ = 0;
  double mean_weight_ = 0;
  double objective_ = 0;
  double bound_ = 0;
};

template <class Real>
Rows<Real> total_variation(const Problem<Real>& problem) {
  const LearnOptions& asked = problem.options;
  TvOptions options{.epsilon = asked.epsilon.value_or(0), .lambda = asked.lambda};
  options.tolerance = asked.tolerance.value_or(options.tolerance);
  options.iterations = asked.iterations.value_or(options.iterations);
  TvSolution<Real> solution = solve_tv(problem, problem.given, options);
  problem.summary.objective = solution.objective;
  problem.summary.lower_bound = solution.lower_bound;
  problem.summary.stopped = solution.stopped;
  if (solution.stopped != Stopped::kConverged) {
    problem.engine.context().warn(fmt::format("tv reached its limit with a proven gap of {:.2g}%",
                                              100 * (1 - solution.lower_bound / solution.objective)),
                                  {phrase("see {}", option("iterations"))});
  }
  return std::move(solution.x);
}

Footprint footprint(Task /*task*/, std::size_t columns) {
  return {.columns = columns,
          .gathered_rows = 2,
          .gathered_scalars = 1,
          .other_rows = 2,
          .other_scalars = 3,
          .gathers_pairs = columns == 1};
}

}  // namespace

template <class Real>
TvSolution<Real> solve_tv(const Problem<Real>& problem, const SeedField<Real>& seeds, const TvOptions& options,
                          std::optional<Rows<Real>> start) {
  return Solver<Real>(problem, seeds, options, std::move(start)).solve();
}

template TvSolution<float> solve_tv(const Problem<float>&, const SeedField<float>&, const TvOptions&,
                                    std::optional<Rows<float>>);
template TvSolution<double> solve_tv(const Problem<double>&, const SeedField<double>&, const TvOptions&,
                                     std::optional<Rows<double>>);

const MethodDefinition kTvMethod = {.name = "tv",
                                    .options = "epsilon lambda",
                                    .solvers = {total_variation<float>, total_variation<double>},
                                    .footprint = footprint,
                                    .needs_double = true};  // for the certificate

}  // namespace tvgraph
