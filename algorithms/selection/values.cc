// auto for real values: held-out seeds fit the blend of harmonic.h, and then say whether plain TV improves on it, as it
// does when the values are piecewise constant.
#include <fmt/format.h>

#include <array>

#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/tv/tv.h"
#include "algorithms/selection/auto.h"
#include "algorithms/selection/folds.h"
#include "storage/base/text.h"

namespace tvgraph::selection {
namespace {

// Sums of products over held-out seeds, from which the error of any blend follows. Values are in units of their range.
class Fit {
 public:
  template <class Real>
  void add(const Problem<Real>& problem, const SeedField<Real>& kept, const Interpolants<Real>& interpolants) {
    std::array<double, kTerms * kTerms> products{};
    each_node(problem.engine, read(problem.given), read(kept), read(interpolants.reached()), read(interpolants.exact()),
              read(interpolants.smoothed()), sum(products))
        .apply([mean = kept.mean[0], unit = problem.highest() - problem.lowest()](
                   auto y, auto is_kept, Real reached, auto exact, auto smoothed, std::span<double> totals) {
          if (!y || is_kept || reached == 0) return;
          const std::array<double, kTerms> terms = {1, (y[0] - mean) / unit, (exact[0] - mean) / unit,
                                                    (smoothed[0] - exact[0]) / unit};
          for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += terms[i / kTerms] * terms[i % kTerms];
        });
    for (std::size_t i = 0; i < products.size(); ++i) products_[i] += products[i];
  }

  double seeds() const { return dot(kOne, kOne); }
  // The sum of the labels' squared distances from their mean.
  double variation() const { return dot(kLabel, kLabel) - square(dot(kOne, kLabel)) / seeds(); }

  double squared_error(const Blend& blend) const {
    const auto [gain, shrinkage] = blend;
    return std::max(0.0, dot(kLabel, kLabel) - 2 * (gain * dot(kLabel, kExact) + shrinkage * dot(kLabel, kShrinkage)) +
                             square(gain) * dot(kExact, kExact) + 2 * gain * shrinkage * dot(kExact, kShrinkage) +
                             square(shrinkage) * dot(kShrinkage, kShrinkage));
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
  enum Term : std::size_t { kOne, kLabel, kExact, kShrinkage, kTerms };

  double dot(Term a, Term b) const { return products_[a * kTerms + b]; }

  Blend likeliest(double noise) const {
    const Blend usual;
    const double gain_prior = noise / square(kGainDeviation);
    const double shrinkage_prior = noise / square(kShrinkageDeviation);
    const double gg = dot(kExact, kExact) + gain_prior;
    const double gb = dot(kExact, kShrinkage);
    const double bb = dot(kShrinkage, kShrinkage) + shrinkage_prior;
    const double g = dot(kLabel, kExact) + gain_prior * usual.gain;
    const double b = dot(kLabel, kShrinkage) + shrinkage_prior * usual.shrinkage;
    const double determinant = gg * bb - gb * gb;
    return {(g * bb - b * gb) / determinant, (b * gg - g * gb) / determinant};
  }

  std::array<double, kTerms * kTerms> products_{};
};

// The option epsilon settles the blend when it is given.
template <class Real>
Blend blend_for(const Problem<Real>& problem, const Interpolants<Real>& interpolants, const Blend& otherwise) {
  return problem.options.epsilon ? interpolants.blend_within(*problem.options.epsilon) : otherwise;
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
  bool piecewise_constant() const { return tv_error < kNearlyExact * fit.variation() && flattening < kMuchFlatter; }
  bool tv_clearly_better() const {
    return tv_error < (1 - std::min(kMostMargin, 1 / std::sqrt(fit.seeds()))) * blend_error;
  }
  bool tv_wins() const { return tv_leads && fit.seeds() > 0 && (tv_clearly_better() || piecewise_constant()); }
};

template <class Real>
void try_fold(const Problem<Real>& problem, const SeedField<Real>& kept, Trials& trials) {
  const Interpolants<Real> interpolants(problem, kept);
  const auto squared_error = [&](const Rows<Real>& x) {
    double squares = 0;
    each_node(problem.engine, read(problem.given), read(kept), read(interpolants.reached()), read(x), sum(squares))
        .apply([](auto y, auto is_kept, Real reached, auto x_i, double& total) {
          if (y && !is_kept && reached > 0) total += y.miss(x_i);
        });
    return squares / square(problem.highest() - problem.lowest());
  };
  trials.fit.add(problem, kept, interpolants);
  trials.blend = blend_for(problem, interpolants, trials.fit.best());
  Rows<Real> x = interpolants.blended(trials.blend);
  trials.blend_error += squared_error(x);
  if (!trials.tv_leads) return;
  const double before = problem.total_variation(x);
  const TvSolution<Real> solution = descend_tv(problem, kept, std::move(x), kTvStepsInTrials);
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
      "auto chose smooth interpolation with gain {:.2f} and shrinkage {:.2f}, whose RMS error on {} was {:.3g}; tv was "
      "no "
      "clear gain",
      blend.gain, blend.shrinkage, held_out, rms(trials.blend_error));
}

}  // namespace

template <class Real>
Rows<Real> auto_values(const Problem<Real>& problem) {
  Trials trials;
  if (problem.seeds.count() >= kLeastSeedsForValues) {
    const Folds folds(problem.seeds.count());
    for (std::uint64_t fold = 0; fold < folds.count(); ++fold) {
      const SeedField<Real> kept = folds.kept(problem, fold);
      if (kept.count > 0) try_fold(problem, kept, trials);
    }
  }
  if (trials.fit.seeds() >= kEnoughToEstimate && trials.fit.variation() > 0 &&
      gives_way(problem, trials.blend_error / trials.fit.variation()))
    return {problem.engine, 1};
  problem.trace.clear();  // of the trials
  const Interpolants<Real> interpolants(problem, problem.given);
  const Blend blend = blend_for(problem, interpolants, trials.fit.seeds() > 0 ? trials.blend : Blend{.shrinkage = 0});
  const bool tv = trials.tv_wins();

  LearnSummary& summary = problem.summary;
  summary.method = tv ? Method::kTv : Method::kPoissonTv;
  summary.choice = explain(trials, blend, problem.highest() - problem.lowest());
  if (trials.fit.seeds() >= kEnoughToEstimate && trials.fit.variation() > 0) {
    summary.estimated_r2 = 1 - (tv ? trials.tv_error : trials.blend_error) / trials.fit.variation();
  }
  if (!tv) return interpolants.blended(blend);

  Rows<Real> x = descend_tv(problem, problem.given, interpolants.blended(blend), kTvStepsAtTheEnd).x;
  each_node(problem.engine, read(problem.given), update(x))
      .apply([lowest = static_cast<Real>(problem.lowest()), highest = static_cast<Real>(problem.highest())](
                 auto y, auto x_i) { x_i[0] = y ? y[0] : std::clamp(x_i[0], lowest, highest); });
  return x;
}

template Rows<float> auto_values(const Problem<float>&);
template Rows<double> auto_values(const Problem<double>&);

}  // namespace tvgraph::selection
