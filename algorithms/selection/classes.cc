// auto for classes: poisson-tv, unless held-out seeds clearly favour a rival; they also calibrate the confidence.
//
// There is time for one rival. When nearly all held-out seeds come out right, the classes are well separated and the
// seeds are sound, so the rival is plain TV. Otherwise some seeds may be wrong, and it is to let them be outvoted.
#include <fmt/core.h>

#include <array>

#include "algorithms/methods/poisson_tv/class_scores.h"
#include "algorithms/methods/poisson_tv/poisson_tv.h"
#include "algorithms/methods/registry.h"
#include "algorithms/methods/tv/tv.h"
#include "algorithms/numerics/linear_solve.h"
#include "algorithms/selection/folds.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

constexpr double kSeedsAClass = 4;  // with fewer, half of them say little about what all would do
constexpr double kWellSeparated = 0.9;
constexpr double kClearly = 2;  // standard errors
constexpr std::uint64_t kTvSteps = 10;
constexpr double kNeverSure = 1e-3;  // the least chance of any outcome, so that one wrong seed cannot decide the power

// The powers of the scores that are tried, as multiples of the usual one.
constexpr std::size_t kPowers = 37;
double log_multiple(std::size_t index) { return (static_cast<double>(index) - 12) * std::log(2.0) / 4; }

struct Recipe {
  Trust trust;
  bool tv = false;
};

// How a recipe did on held-out seeds.
struct Marks {
  double seeds = 0;
  double right = 0;
  double changed = 0;                      // between right and wrong, from the recipe before
  std::array<double, kPowers> surprise{};  // the log-loss of the confidence, at each power

  void add(const Marks& other) {
    seeds += other.seeds;
    right += other.right;
    for (std::size_t i = 0; i < kPowers; ++i) surprise[i] += other.surprise[i];
  }
  double accuracy() const { return right / seeds; }
  // McNemar's test.
  bool clearly_beats(const Marks& before) const {
    return changed > 0 && right - before.right >= kClearly * std::sqrt(changed);
  }
  bool clearly_beats_guessing(const std::vector<double>& shares) const {
    const double chance = std::inner_product(shares.begin(), shares.end(), shares.begin(), 0.0);
    return right == seeds || right - chance * seeds >= kClearly * std::sqrt(seeds * chance * (1 - chance));
  }
  // The likeliest, under a prior that keeps a few lucky seeds from making every label certain.
  double best_multiple() const {
    constexpr double kPriorWeight = 2;
    std::array<double, kPowers> merit{};
    for (std::size_t i = 0; i < kPowers; ++i) merit[i] = -surprise[i] - kPriorWeight * square(log_multiple(i));
    return std::exp(log_multiple(largest(merit)));
  }
};

// Learns from some or all of the seeds.
template <class Real>
class Learner {
 public:
  Learner(const Problem<Real>& problem, const SeedField<Real>& seeds)
      : problem_(problem), seeds_(seeds), stages_(problem, seeds) {}

  const PoissonTv<Real>& stages() const { return stages_; }

  Rows<Real> follow(const Recipe& recipe) const {
    Rows<Real> x = stages_.sharpen(stages_.diffuse(), recipe.trust);
    return recipe.tv ? descend_tv(std::move(x)) : std::move(x);
  }

  Rows<Real> descend_tv(Rows<Real> x) const {
    const LearnOptions& asked = problem_.options;
    const TvOptions options{.epsilon = asked.epsilon.value_or(0),
                            .iterations = std::min(kTvSteps, asked.iterations.value_or(kTvSteps))};
    return solve_tv<Real>(problem_, seeds_, options, std::move(x)).x;
  }

  // Marks x on the seeds that this learner lacks but can reach. `was_right` carries each one's mark to the next call.
  Marks mark(const Rows<Real>& x, Scalars<Real>& was_right) const {
    std::array<Real, kPowers> powers{};
    for (std::size_t i = 0; i < kPowers; ++i) {
      powers[i] = static_cast<Real>(usual_power(problem_.options) * std::exp(log_multiple(i)));
    }
    const Rows<Real> scores = to_scores(problem_, seeds_, x);
    Marks marks;
    each_node(problem_.engine, read(problem_.given), read(seeds_), read(scores), update(was_right), sum(marks.seeds),
              sum(marks.right), sum(marks.changed), sum(marks.surprise))
        .apply([&powers](auto y, auto kept, auto row, Real& before, double& seeds, double& hits, double& changes,
                         std::span<double> surprise) {
          if (!y || kept || row_sum(row) == 0) return;
          const std::size_t best = largest(row);
          const Real right = y[best];
          seeds += 1;
          hits += right;
          changes += std::exchange(before, right) != right;
          for (std::size_t i = 0; i < kPowers; ++i) {
            double total = 0;
            for (const Real score : row) total += std::pow(score / row[best], powers[i]);
            surprise[i] -= std::log(std::max(right > 0 ? 1 / total : 1 - 1 / total, kNeverSure));
          }
        });
    return marks;
  }

 private:
  const Problem<Real>& problem_;
  const SeedField<Real>& seeds_;
  PoissonTv<Real> stages_;
};

struct Choice {
  Recipe recipe;
  Marks marks;
  std::string reason;
};

// Sets `usual` against one rival, on the same held-out seeds.
template <class Real>
Choice contest(const Problem<Real>& problem, const SeedField<Real>& kept, const Recipe& usual) {
  const Learner<Real> learner(problem, kept);
  Scalars<Real> was_right(problem.engine);
  Rows<Real> x = learner.stages().diffuse();
  std::optional<Rows<Real>> diffused = copy_of(problem.engine, x);
  x = learner.stages().sharpen(std::move(x), usual.trust);
  const Marks marks = learner.mark(x, was_right);
  const std::string held_out = counted(static_cast<std::uint64_t>(marks.seeds), "held-out seed");
  if (!marks.clearly_beats_guessing(kept.mean)) {
    return {usual, marks,
            fmt::format("auto chose poisson-tv, which got {} of {} right: not clearly more than guessing would, so the "
                        "edges may say little about these labels",
                        marks.right, held_out)};
  }
  const bool too_few_wrong = marks.seeds - marks.right < square(kClearly);
  const bool separated = marks.right >= kWellSeparated * marks.seeds;
  if (too_few_wrong || (!separated && problem.options.epsilon)) {
    return {usual, marks, fmt::format("auto chose poisson-tv, which got {} of {} right", marks.right, held_out)};
  }

  const Recipe rival = separated ? Recipe{usual.trust, true} : Recipe{Trust::kRelease};
  if (rival.tv) {
    diffused.reset();
    x = learner.descend_tv(std::move(x));
  } else {
    x = std::move(*diffused);
    x = learner.stages().sharpen(std::move(x), rival.trust);
  }
  const Marks rival_marks = learner.mark(x, was_right);
  const char* const name = rival.tv ? "going on with plain tv" : "letting seeds be outvoted";
  if (rival_marks.clearly_beats(marks)) {
    return {rival, rival_marks,
            fmt::format("auto chose {}, which got {} of {} right; poisson-tv alone got {}", name, rival_marks.right,
                        held_out, marks.right)};
  }
  return {usual, marks,
          fmt::format("auto chose poisson-tv, which got {} of {} right; {} got {}, no clear gain", marks.right,
                      held_out, name, rival_marks.right)};
}

template <class Real>
Choice choose(const Problem<Real>& problem) {
  const double seeds = problem.given.count;
  const Recipe usual{trust_within(problem.options.epsilon.value_or(0), seeds)};
  if (seeds < std::max(kEnoughToEstimate, kSeedsAClass * static_cast<double>(problem.columns))) {
    return {usual, {}, "auto chose poisson-tv: there are too few seeds to hold any out"};
  }
  const Folds folds(problem.seeds.count());
  Choice choice = contest(problem, folds.kept(problem, 0), usual);
  for (std::uint64_t fold = 1; fold < folds.count(); ++fold) {
    const SeedField<Real> kept = folds.kept(problem, fold);
    const Learner<Real> learner(problem, kept);
    Scalars<Real> was_right(problem.engine);
    choice.marks.add(learner.mark(learner.follow(choice.recipe), was_right));
  }
  if (choice.marks.seeds == 0) choice.reason = "auto chose poisson-tv: no held-out seed was in reach of another seed";
  return choice;
}

}  // namespace

template <class Real>
Rows<Real> auto_classes(const Problem<Real>& problem) {
  const Choice choice = choose(problem);
  problem.trace.clear();  // of the trials
  LearnSummary& summary = problem.summary;
  summary.method = choice.recipe.tv ? Method::kTv : Method::kPoissonTv;
  summary.choice = choice.reason;
  if (choice.marks.seeds >= kEnoughToEstimate) summary.estimated_accuracy = choice.marks.accuracy();

  const Learner<Real> learner(problem, problem.given);
  Rows<Real> scores = to_scores(problem, problem.given, learner.follow(choice.recipe));
  constexpr double kAnyError = 1;  // that of seeds which are all wrong
  finish_scores(problem, usual_power(problem.options) * choice.marks.best_multiple(),
                problem.options.epsilon.value_or(kAnyError), scores);
  return scores;
}

template Rows<float> auto_classes(const Problem<float>&);
template Rows<double> auto_classes(const Problem<double>&);

}  // namespace tvgraph
