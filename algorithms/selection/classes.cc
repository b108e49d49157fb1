// auto for classes: poisson-tv, unless held-out seeds clearly favour an alternative; they also calibrate the
// confidence.
//
// There is time for one alternative. When nearly all held-out seeds come out right, the classes are well separated and
// the seeds are sound, so the alternative is plain TV. Otherwise some seeds may be wrong, and it is to let them be
// outvoted. A trial that has little to learn from the seeds that it lacked is the answer itself.
#include <fmt/format.h>

#include <array>

#include "algorithms/methods/poisson_tv/class_scores.h"
#include "algorithms/methods/poisson_tv/poisson_tv.h"
#include "algorithms/methods/tv/tv.h"
#include "algorithms/numerics/rows.h"
#include "algorithms/selection/auto.h"
#include "algorithms/selection/folds.h"
#include "algorithms/selection/nearby_seeds.h"
#include "storage/base/text.h"

namespace tvgraph::selection {
namespace {

// The powers of the scores that are tried, as multiples of the usual one.
constexpr std::size_t kPowers = 37;
double log_multiple(std::size_t index) { return (static_cast<double>(index) - 12) * std::log(2.0) / 4; }

struct Candidate {
  SeedConstraint constraint;
  bool tv = false;
};

// How a candidate did on held-out seeds.
struct Validation {
  double seeds = 0;
  double right = 0;
  double changed = 0;                      // between right and wrong, from the candidate before
  std::array<double, kPowers> log_loss{};  // of the confidence, at each power

  void add(const Validation& other) {
    seeds += other.seeds;
    right += other.right;
    for (std::size_t i = 0; i < kPowers; ++i) log_loss[i] += other.log_loss[i];
  }
  double accuracy() const { return right / seeds; }
  // McNemar's test.
  bool clearly_beats(const Validation& before) const {
    return changed > 0 && right - before.right >= kSignificance * std::sqrt(changed);
  }
  bool clearly_beats_guessing(const std::vector<double>& shares) const {
    const double chance = std::inner_product(shares.begin(), shares.end(), shares.begin(), 0.0);
    return right == seeds || right - chance * seeds >= kSignificance * std::sqrt(seeds * chance * (1 - chance));
  }
  // The likeliest, under a prior that keeps a few lucky seeds from making every label certain.
  double best_multiple() const {
    std::array<double, kPowers> log_posterior{};
    for (std::size_t i = 0; i < kPowers; ++i)
      log_posterior[i] = -log_loss[i] - kPowerPriorWeight * square(log_multiple(i));
    return std::exp(log_multiple(largest(log_posterior)));
  }
};

// Learns from some or all of the seeds.
template <class Real>
class Learner {
 public:
  Learner(const Problem<Real>& problem, const SeedField<Real>& seeds)
      : problem_(problem), seeds_(seeds), stages_(problem, seeds) {}

  const PoissonTv<Real>& stages() const { return stages_; }

  Rows<Real> fit(const Candidate& candidate) const {
    Rows<Real> x = stages_.sharpen(stages_.diffuse(), candidate.constraint);
    return candidate.tv ? go_on_with_tv(std::move(x)) : std::move(x);
  }

  Rows<Real> go_on_with_tv(Rows<Real> x) const {
    return descend_tv(problem_, seeds_, std::move(x), kTvStepsForClasses).x;
  }

  Rows<Real> scores_of(const Rows<Real>& x) const { return to_scores(problem_, seeds_, x); }

  // Tests scores on the seeds that this learner lacks but can reach. `was_right` carries each one's outcome to the next
  // call.
  Validation validate(const Rows<Real>& scores, Scalars<Real>& was_right) const {
    std::array<Real, kPowers> powers{};
    for (std::size_t i = 0; i < kPowers; ++i) {
      powers[i] = static_cast<Real>(usual_power(problem_.options) * std::exp(log_multiple(i)));
    }
    Validation validation;
    each_node(problem_.engine, read(problem_.given), read(seeds_), read(scores), update(was_right),
              sum(validation.seeds), sum(validation.right), sum(validation.changed), sum(validation.log_loss))
        .apply([&powers, sparse = problem_.sparse](auto y, auto kept, auto x, Real& before, double& seeds, double& hits,
                                                   double& changes, std::span<double> log_loss) {
          if (!y || kept) return;
          const ClassRow classes(x, sparse);
          const auto row = classes.scores;
          if (row_sum(row) == 0) return;
          const std::size_t best = largest(row);
          const Real right = y[classes.class_at(best)];
          seeds += 1;
          hits += right;
          changes += std::exchange(before, right) != right;
          for (std::size_t i = 0; i < kPowers; ++i) {
            double total = 0;
            for (const Real score : row) total += std::pow(score / row[best], powers[i]);
            log_loss[i] -= std::log(std::max(right > 0 ? 1 / total : 1 - 1 / total, kLeastProbability));
          }
        });
    return validation;
  }

 private:
  const Problem<Real>& problem_;
  const SeedField<Real>& seeds_;
  PoissonTv<Real> stages_;
};

template <class Real>
struct Choice {
  Candidate candidate;
  Validation validation;
  std::string reason;
  bool no_better_than_guessing = false;
  std::optional<Rows<Real>> scores;  // of the trial, if they will do for the answer
};

// Whether the seeds that a trial lacked would change little: it reached them all, and those that it had wrong are a
// small share of all the seeds, with others near them.
template <class Real>
bool will_do(const Problem<Real>& problem, const SeedField<Real>& kept, const Validation& validation,
             const Scalars<Real>& was_right) {
  if (validation.seeds < kLargeFold || kept.count + validation.seeds < problem.given.count ||
      validation.seeds - validation.right > kMostDrift * problem.given.count)
    return false;
  Scalars<Real> roles(problem.engine);
  each_node(problem.engine, read(problem.given.labels), read(kept.labels), read(was_right), write(roles))
      .apply([](Real label, Real kept_label, Real right, Real& role) {
        const bool surprising = !std::isnan(label) && right == 0;
        role = as_number<Real>(!std::isnan(kept_label) ? SeedRole::kSettled
                                                       : (surprising ? SeedRole::kSurprising : SeedRole::kNone));
      });
  return surprises_are_local(problem, roles);
}

// Sets `usual` against one alternative, on the same held-out seeds.
template <class Real>
Choice<Real> compare(const Problem<Real>& problem, const SeedField<Real>& kept, const Candidate& usual) {
  const Learner<Real> learner(problem, kept);
  Scalars<Real> was_right(problem.engine);
  Rows<Real> x = learner.stages().diffuse();
  std::optional<Rows<Real>> diffused = copy_of(problem.engine, x);
  x = learner.stages().sharpen(std::move(x), usual.constraint);
  std::optional<Rows<Real>> scores = learner.scores_of(x);
  const Validation validation = learner.validate(*scores, was_right);
  const std::string held_out = counted(static_cast<std::uint64_t>(validation.seeds), "held-out seed");
  if (!validation.clearly_beats_guessing(kept.mean)) {
    return {.candidate = usual,
            .validation = validation,
            .reason = fmt::format(
                "auto chose poisson-tv, which got {} of {} right: not clearly more than guessing would, so the "
                "edges may say little about these labels",
                validation.right, held_out),
            .no_better_than_guessing = validation.seeds > 0};
  }
  const bool too_few_wrong = validation.seeds - validation.right < square(kSignificance);
  const bool separated = validation.right >= kWellSeparated * validation.seeds;
  const bool hopeless =
      separated ? problem.sparse || learner.stages().collapsed() : problem.options.epsilon.has_value();
  if (too_few_wrong || hopeless) {
    if (!will_do(problem, kept, validation, was_right)) scores.reset();
    return {.candidate = usual,
            .validation = validation,
            .reason = fmt::format("auto chose poisson-tv, which got {} of {} right", validation.right, held_out),
            .scores = std::move(scores)};
  }

  scores.reset();
  const Candidate alternative = separated ? Candidate{usual.constraint, true} : Candidate{SeedConstraint::kSoft};
  if (alternative.tv) {
    diffused.reset();
    x = learner.go_on_with_tv(std::move(x));
  } else {
    x = std::move(*diffused);
    x = learner.stages().sharpen(std::move(x), alternative.constraint);
  }
  const Validation its_validation = learner.validate(learner.scores_of(x), was_right);
  const char* const name = alternative.tv ? "going on with plain tv" : "letting seeds be outvoted";
  if (its_validation.clearly_beats(validation)) {
    return {alternative, its_validation,
            fmt::format("auto chose {}, which got {} of {} right; poisson-tv alone got {}", name, its_validation.right,
                        held_out, validation.right)};
  }
  return {usual, validation,
          fmt::format("auto chose poisson-tv, which got {} of {} right; {} got {}, no clear gain", validation.right,
                      held_out, name, its_validation.right)};
}

template <class Real>
Choice<Real> choose(const Problem<Real>& problem) {
  const double seeds = problem.given.count;
  const Candidate usual{constraint_within(problem.options.epsilon.value_or(0), seeds)};
  if (seeds < std::max(kEnoughToEstimate, kLeastSeedsPerClass * static_cast<double>(problem.columns))) {
    return {usual, {}, "auto chose poisson-tv: there are too few seeds to hold any out"};
  }
  const Folds folds(problem.seeds.count());
  Choice<Real> choice = compare(problem, folds.kept(problem, 0), usual);
  for (std::uint64_t fold = 1; fold < folds.count(); ++fold) {
    const SeedField<Real> kept = folds.kept(problem, fold);
    const Learner<Real> learner(problem, kept);
    Scalars<Real> was_right(problem.engine);
    choice.validation.add(learner.validate(learner.scores_of(learner.fit(choice.candidate)), was_right));
  }
  if (choice.validation.seeds == 0)
    choice.reason = "auto chose poisson-tv: no held-out seed was in reach of another seed";
  return choice;
}

}  // namespace

template <class Real>
Rows<Real> auto_classes(const Problem<Real>& problem) {
  Choice<Real> choice = choose(problem);
  const double guessing = 1 - problem.given.mean[largest(problem.given.mean)];
  if (choice.validation.seeds >= kEnoughToEstimate && gives_way(problem, (1 - choice.validation.accuracy()) / guessing))
    return {problem.engine, 1};
  if (!choice.scores) problem.trace.clear();  // of the trials
  LearnSummary& summary = problem.summary;
  summary.method = choice.candidate.tv ? Method::kTv : Method::kPoissonTv;
  summary.choice = choice.reason;
  summary.no_better_than_guessing = choice.no_better_than_guessing;
  if (choice.validation.seeds >= kEnoughToEstimate) summary.estimated_accuracy = choice.validation.accuracy();

  if (!choice.scores) {
    const Learner<Real> learner(problem, problem.given);
    choice.scores = learner.scores_of(learner.fit(choice.candidate));
  }
  Rows<Real> scores = std::move(*choice.scores);
  constexpr double kAnyError = 1;  // that of seeds which are all wrong
  finish_scores(problem, usual_power(problem.options) * choice.validation.best_multiple(),
                problem.options.epsilon.value_or(kAnyError), scores);
  return scores;
}

template Rows<float> auto_classes(const Problem<float>&);
template Rows<double> auto_classes(const Problem<double>&);

}  // namespace tvgraph::selection
