#include "algorithms/learning/seed_checks.h"

#include <fmt/format.h>

#include "algorithms/numerics/rows.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"

namespace tvgraph::learning {
namespace {

constexpr double kCrowded = 3;       // times the share of seeds among the neighbours of other nodes
constexpr double kLopsided = 0.25;   // between a class's share of the seeds and of the other nodes
constexpr double kBeyondChance = 3;  // standard errors, as there are many classes to look at

// Only the sample's neighbours are read.
void check_crowding(Study& study) {
  const Sample& sample = study.sample;
  Engine& engine = study.engine;
  Scalars<float> seeds(engine, Use::kGathered);
  each_node(engine, read(study.problem.given.labels), write(seeds)).apply([](float label, float& seed) {
    seed = std::isnan(label) ? 0 : 1;
  });
  const Scalars<float> chosen = study.sample_flags();
  const Scalars<float> degrees = study.problem.degrees();
  std::array<double, 2> counts{};  // of the other nodes, and of the seeds
  std::array<double, 2> shares{};
  double linked = 0;
  each_node(engine, neighbour_sum(seeds, chosen), read(seeds), read(chosen), read(degrees), sum(counts), sum(shares),
            sum(linked))
      .apply([](auto around, float seed, float is_chosen, float d, std::span<double> count, std::span<double> share,
                double& with_seed) {
        if (is_chosen == 0 || !(d > 0) || std::isinf(d)) return;
        count[seed > 0 ? 1 : 0] += 1;
        share[seed > 0 ? 1 : 0] += around[0] / d;
        with_seed += seed > 0 && around[0] > 0 ? 1 : 0;
      });
  if (linked < kEnoughToEstimate || counts[0] == 0 || shares[1] / counts[1] < kCrowded * shares[0] / counts[0]) return;
  // Seeds at random would have that many among their neighbours too.
  if (shares[1] / counts[1] <
      kCrowded * static_cast<double>(sample.seeds) / static_cast<double>(study.problem.reach.nodes()))
    return;
  study.context.warn(
      fmt::format("the seeds lie close together: {:.0f}% of their neighbours are seeds, and {:.2g}% of other "
                  "nodes' are. So the estimate and the confidence may flatter",
                  100 * shares[1] / counts[1], 100 * shares[0] / counts[0]),
      {"label some nodes at random too"});
}

// Without its bias, the stack chooses a class as if all were equally common. How often it chooses each one, among
// seeds of known class and among the other nodes, then tells that class's share there (Lipton, Wang and Smola,
// "Detecting and Correcting for Label Shift with Black Box Predictors", 2018).
void check_shares(const Study& study, const Ensemble& ensemble) {
  const Sample& sample = study.sample;
  struct Tally {
    double members = 0, hits = 0, false_hits = 0, others = 0;
  };
  std::vector<Tally> tallies(sample.outputs);
  const Stack unbiased{ensemble.stack.weights, std::vector<float>(sample.outputs)};
  std::vector<float> margins(sample.outputs);
  for (std::uint8_t fold = 0; fold < sample.folds; ++fold) {
    ScoreReader scores(study, ensemble.trials, fold);
    for (std::size_t i = 0; i < sample.size(); ++i) {
      if (sample.is_seed(i) && !sample.holds_out(fold, i)) continue;
      unbiased.combine(scores.at(i), margins);
      Tally& chosen = tallies[largest(margins)];
      if (!sample.is_seed(i)) {
        chosen.others += 1.0 / sample.folds;
        continue;
      }
      tallies[sample.class_of(i)].members += 1;
      (&chosen == &tallies[sample.class_of(i)] ? chosen.hits : chosen.false_hits) += 1;
    }
  }
  const double held = ensemble.held_out;
  const auto others = static_cast<double>(sample.size() - sample.seeds);
  for (std::size_t k = 0; k < tallies.size(); ++k) {
    const Tally& tally = tallies[k];
    if (tally.members == 0 || tally.members == held) continue;
    const double skill = tally.hits / tally.members - tally.false_hits / (held - tally.members);
    const double rate = (tally.hits + tally.false_hits + tally.others) / (held + others);
    const double gap = (tally.hits + tally.false_hits) / held - tally.others / others;
    const double noise = std::sqrt(rate * (1 - rate) * (1 / held + 1 / others));
    if (skill <= 0 || std::abs(gap) <= kBeyondChance * noise || std::abs(gap) < kLopsided * skill) continue;
    return study.context.warn(
        fmt::format(
            "the class {} has {:.0f}% of the seeds, but seems to have far {} of the other nodes. So the labels may "
            "lean {} it, and the estimate describes nodes like the seeds",
            quote(study.problem.seeds.classes()[k]), 100 * sample.usual[k], gap > 0 ? "fewer" : "more",
            gap > 0 ? "towards" : "away from"),
        {phrase("if you know how common each class is, give that with {}", option("class_shares")),
         "label some nodes at random too"});
  }
}

}  // namespace

void check_seeds(Study& study, const Ensemble& ensemble) {
  const Sample& sample = study.sample;
  // A ranking's seeds are meant to be unlike the rest.
  if (sample.goal == Goal::kRanking || ensemble.held_out < kEnoughToEstimate ||
      static_cast<double>(sample.size() - sample.seeds) < kEnoughToEstimate)
    return;
  if (sample.has_copies) {
    study.context.warn(
        "many seeds have the very same features as another seed, and few other nodes do. Such copies were "
        "held out together, but they add less than their number suggests",
        {"if they are repeats, keep one of each"});
  } else if (study.uses_edges()) {
    check_crowding(study);
  }
  if (sample.goal == Goal::kClasses && study.problem.options.class_shares.empty()) check_shares(study, ensemble);
}

bool linked_nodes_differ(const Study& study, Trials& trials) {
  if (!trials.transforms.has_worked_out(Transform::kNearbyLabels, 0)) return false;
  const Sample& sample = study.sample;
  const std::array slices = {Slice{Transform::kNearbyLabels, 0, 1}};
  BlockReader around(study.store, trials.transforms.pieces(slices, 0)[0].block);
  BlockReader targets(study.store, sample.targets);
  double total = 0;
  double squares = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (!sample.is_seed(i)) continue;
    const std::span<const float> mean = around.dense(i);
    const std::span<const float> own = targets.dense(i);
    double product = 0;
    for (std::size_t k = 0; k < own.size(); ++k) product += (own[k] - sample.usual[k]) * mean[k];
    total += product;
    squares += square(product);
  }
  return total < -kSignificance * std::sqrt(2 * squares);  // each link counts at both ends
}

}  // namespace tvgraph::learning
