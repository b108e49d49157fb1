// auto for real values: held-out seeds fit the blend of harmonic.h, and then say whether plain TV improves on it, as it
// does when the values are piecewise constant.
#include <fmt/core.h>

#include <array>

#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/registry.h"
#include "algorithms/methods/tv/tv.h"
#include "algorithms/selection/folds.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

constexpr std::uint64_t kFewestSeeds = 8;
constexpr std::uint64_t kTrialSteps = 10;
constexpr std::uint64_t kFinalSteps = 20;

// Sums of products over held-out seeds, from which the error of any blend follows. Values are in units of their range.
class Fit {
 public:
  template <class Real>
  void add(const Problem<Real>& problem, const SeedField<Real>& kept, const Harmonics<Real>& harmonics) {
    std::array<double, kTerms * kTerms> products{};
    each_node(problem.engine, read(problem.given), read(kept), read(harmonics.reached()), read(harmonics.held()),
              read(harmonics.bent()), sum(products))
        .apply([mean = kept.mean[0], unit = problem.highest() - problem.lowest()](
                   auto y, auto is_kept, Real reached, auto held, auto bent, std::span<double> totals) {
          if (!y || is_kept || reached == 0) return;
          const std::array<double, kTerms> terms = {1, (y[0] - mean) / unit, (held[0] - mean) / unit,
                                                    (bent[0] - held[0]) / unit};
          for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += terms[i / kTerms] * terms[i % kTerms];
        });
    for (std::size_t i = 0; i < products.size(); ++i) products_[i] += products[i];
  }

  double seeds() const { return dot(kOne, kOne); }
  // The sum of the labels' squared distances from their mean.
  double variation() const { return dot(kLabel, kLabel) - square(dot(kOne, kLabel)) / seeds(); }

  double squared_error(const Blend& blend) const {
    const auto [gain, bend] = blend;
    return std::max(0.0, dot(kLabel, kLabel) - 2 * (gain * dot(kLabel, kHeld) + bend * dot(kLabel, kBend)) +
                             square(gain) * dot(kHeld, kHeld) + 2 * gain * bend * dot(kHeld, kBend) +
                             square(bend) * dot(kBend, kBend));
  }

  // Least squares, under a normal prior around the usual blend. The noise is the fit's own error, so the two alternate.
  Blend best() const {
    constexpr int kRounds = 8;
    constexpr double kLeastNoise = 1e-12;
    Blend blend;
    for (int round = 0; round < kRounds; ++round) {
      blend = likeliest(std::max(squared_error(blend) / std::max(seeds() - 2, 1.0), kLeastNoise));
    }
    return blend;
  }

 private:
  enum Term : std::size_t { kOne, kLabel, kHeld, kBend, kTerms };

  double dot(Term a, Term b) const { return products_[a * kTerms + b]; }

  Blend likeliest(double noise) const {
    constexpr double kGainDeviation = 0.15;
    constexpr double kBendDeviation = 0.4;
    const Blend usual;
    const double gain_prior = noise / square(kGainDeviation);
    const double bend_prior = noise / square(kBendDeviation);
    const double gg = dot(kHeld, kHeld) + gain_prior;
    const double gb = dot(kHeld, kBend);
    const double bb = dot(kBend, kBend) + bend_prior;
    const double g = dot(kLabel, kHeld) + gain_prior * usual.gain;
    const double b = dot(kLabel, kBend) + bend_prior * usual.bend;
    const double determinant = gg * bb - gb * gb;
    return {(g * bb - b * gb) / determinant, (b * gg - g * gb) / determinant};
  }

  std::array<double, kTerms * kTerms> products_{};
};

template <class Real>
TvSolution<Real> descend_tv(const Problem<Real>& problem, const SeedField<Real>& seeds, Rows<Real> start,
                            std::uint64_t steps) {
  const LearnOptions& asked = problem.options;
  const TvOptions options{.epsilon = asked.epsilon.value_or(0),
                          .iterations = std::min(steps, asked.iterations.value_or(steps))};
  return solve_tv<Real>(problem, seeds, options, std::move(start));
}

// --epsilon settles the blend when it is given.
template <class Real>
Blend blend_for(const Problem<Real>& problem, const Harmonics<Real>& harmonics, const Blend& otherwise) {
  return problem.options.epsilon ? harmonics.blend_within(*problem.options.epsilon) : otherwise;
}

// What the trials found. Errors are sums of squares over the held-out seeds, in units of the range.
struct Trials {
  Fit fit;
  Blend blend;
  double blend_error = 0;
  double tv_error = 0;
  double flattening = 1;  // the total variation that TV's steps left, as a share of the blend's
  bool tv_leads = true;   // TV is tried only for as long as it does

  // When both are nearly exact, a few seeds miss the borders where they differ. But TV takes little off
  // values that really are smooth, and much off the spikes that interpolation puts on a plateau.
  bool piecewise_constant() const {
    constexpr double kNearlyExact = 0.01;
    constexpr double kMuchFlatter = 0.7;
    return tv_error < kNearlyExact * fit.variation() && flattening < kMuchFlatter;
  }
  bool tv_clearly_better() const {
    constexpr double kMostMargin = 0.5;
    return tv_error < (1 - std::min(kMostMargin, 1 / std::sqrt(fit.seeds()))) * blend_error;
  }
  bool tv_wins() const { return tv_leads && fit.seeds() > 0 && (tv_clearly_better() || piecewise_constant()); }
};

template <class Real>
void try_fold(const Problem<Real>& problem, const SeedField<Real>& kept, Trials& trials) {
  const Harmonics<Real> harmonics(problem, kept);
  const auto squared_error = [&](const Rows<Real>& x) {
    double squares = 0;
    each_node(problem.engine, read(problem.given), read(kept), read(harmonics.reached()), read(x), sum(squares))
        .apply([](auto y, auto is_kept, Real reached, auto x_i, double& total) {
          if (y && !is_kept && reached > 0) total += y.miss(x_i);
        });
    return squares / square(problem.highest() - problem.lowest());
  };
  trials.fit.add(problem, kept, harmonics);
  trials.blend = blend_for(problem, harmonics, trials.fit.best());
  Rows<Real> x = harmonics.blended(trials.blend);
  trials.blend_error += squared_error(x);
  if (!trials.tv_leads) return;
  const double before = problem.total_variation(x);
  const TvSolution<Real> solution = descend_tv(problem, kept, std::move(x), kTrialSteps);
  trials.tv_error += squared_error(solution.x);
  trials.flattening = before > 0 ? solution.objective / before : 1;
  trials.tv_leads = trials.tv_error < trials.blend_error || trials.piecewise_constant();
}

std::string explain(const Trials& trials, const Blend& blend, double range) {
  const double seeds = trials.fit.seeds();
  if (seeds == 0)
    return "auto chose harmonic interpolation: there are too few seeds, or too far apart, to hold any out";
  const auto rms = [&](double squares) { return range * std::sqrt(squares / seeds); };
  const std::string held_out = counted(static_cast<std::uint64_t>(seeds), "held-out seed");
  if (trials.tv_wins()) {
    return fmt::format("auto chose tv, as {}: its RMS error on {} was {:.3g}, and smooth interpolation's {:.3g}",
                       trials.tv_clearly_better() ? "it did clearly better" : "the values look piecewise constant",
                       held_out, rms(trials.tv_error), rms(trials.blend_error));
  }
  return fmt::format(
      "auto chose smooth interpolation with gain {:.2f} and bend {:.2f}, whose RMS error on {} was {:.3g}; tv was no "
      "clear gain",
      blend.gain, blend.bend, held_out, rms(trials.blend_error));
}

}  // namespace

template <class Real>
Rows<Real> auto_values(const Problem<Real>& problem) {
  Trials trials;
  if (problem.seeds.count() >= kFewestSeeds) {
    const Folds folds(problem.seeds.count());
    for (std::uint64_t fold = 0; fold < folds.count(); ++fold) {
      const SeedField<Real> kept = folds.kept(problem, fold);
      if (kept.count > 0) try_fold(problem, kept, trials);
    }
  }
  problem.trace.clear();  // of the trials
  const Harmonics<Real> harmonics(problem, problem.given);
  const Blend blend = blend_for(problem, harmonics, trials.fit.seeds() > 0 ? trials.blend : Blend{.bend = 0});
  const bool tv = trials.tv_wins();

  LearnSummary& summary = problem.summary;
  summary.method = tv ? Method::kTv : Method::kPoissonTv;
  summary.choice = explain(trials, blend, problem.highest() - problem.lowest());
  if (trials.fit.seeds() >= kEnoughToEstimate && trials.fit.variation() > 0) {
    summary.estimated_r2 = 1 - (tv ? trials.tv_error : trials.blend_error) / trials.fit.variation();
  }
  if (!tv) return harmonics.blended(blend);

  Rows<Real> x = descend_tv(problem, problem.given, harmonics.blended(blend), kFinalSteps).x;
  each_node(problem.engine, read(problem.given), update(x))
      .apply([lowest = static_cast<Real>(problem.lowest()), highest = static_cast<Real>(problem.highest())](
                 auto y, auto x_i) { x_i[0] = y ? y[0] : std::clamp(x_i[0], lowest, highest); });
  return x;
}

template Rows<float> auto_values(const Problem<float>&);
template Rows<double> auto_values(const Problem<double>&);

}  // namespace tvgraph
