#include "algorithms/evidence/sample.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "algorithms/analysis/top_k.h"
#include "algorithms/evidence/constants.h"
#include "storage/base/random.h"
#include "storage/store/feature_table.h"

namespace tvgraph::evidence {
namespace {

struct Drawn {
  Node node;
  double label;
  float weight = 0;
  std::uint8_t fold = Sample::kNoFold;

  bool beats(const Drawn& other) const { return shuffled(node) < shuffled(other.node); }
};

// The same quota for every class, as high as `total` allows, so that a rare class keeps all its seeds.
std::size_t quota_for(std::vector<double> sizes, std::size_t total) {
  std::ranges::sort(sizes);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const std::size_t even = total / (sizes.size() - i);
    if (sizes[i] > static_cast<double>(even)) return std::max<std::size_t>(even, 2);
    total -= static_cast<std::size_t>(sizes[i]);
  }
  return static_cast<std::size_t>(sizes.back());
}

// Of the usual size.
double share_that_fits(const Inputs& inputs) {
  double rows = static_cast<double>(kSampledScores) / static_cast<double>(inputs.seeds.columns());
  if (const std::optional<FeatureInfo>& features = inputs.features)
    rows = std::min(
        rows, static_cast<double>(kSampledEntries * features->nodes) / static_cast<double>(features->entries + 1));
  return std::min(1.0, rows / (kSampledSeeds + kSampledOthers));
}

}  // namespace

Sample::Sample(const Inputs& inputs, const GraphInfo& graph, const std::vector<double>& class_sizes) {
  const Job job = job_of(inputs.seeds);
  const bool classes = job == kClasses;
  const double share = share_that_fits(inputs);
  std::vector<TopK<Drawn>> by_class(
      class_sizes.size(), TopK<Drawn>(quota_for(class_sizes, static_cast<std::size_t>(share * kSampledSeeds))));
  TopK<Drawn> unlabelled(static_cast<std::size_t>(share * kSampledOthers));
  Seeds::Cursor given(inputs.seeds);
  SpillReader reach = inputs.reach.seed_shares();
  std::optional<FeatureReader> features;
  if (inputs.features) features.emplace(inputs.database, *inputs.features);
  for (Node node = 0; node < graph.nodes; ++node) {
    const bool reached = reach.get<float>() > 0;
    if (const std::optional<double> label = given.next()) {
      by_class[classes ? static_cast<std::size_t>(*label) : 0].offer({node, *label});
    } else if (reached || (features && features->encoded_row(node))) {
      unlabelled.offer({node, std::numeric_limits<double>::quiet_NaN()});
    }
  }

  const bool validated = job != kRanking || class_sizes[0] >= kLeastSeedsToValidateRanking;
  std::vector<Drawn> all;
  for (std::size_t k = 0; k < by_class.size(); ++k) {
    std::vector<Drawn> group = by_class[k].take();
    if (!classes) std::ranges::stable_sort(group, {}, &Drawn::label);
    for (Drawn& seed : group) {
      seed.weight = static_cast<float>(class_sizes[k] / static_cast<double>(group.size()));
      // Values are dealt out in order, but each round starts at another fold, so that none always gets the least.
      const std::size_t turn = all.size() + (classes ? 0 : quick_hash(all.size() / kFolds + 1));
      if (validated && group.size() > 1) seed.fold = static_cast<std::uint8_t>(turn % kFolds);
      all.push_back(seed);
    }
  }
  const auto count = static_cast<double>(all.size());
  if (job == kValues) {
    double squares = 0;
    for (const Drawn& seed : all) centre += seed.label / count;
    for (const Drawn& seed : all) squares += square(seed.label - centre);
    scale = squares > 0 ? std::sqrt(squares / count) : inputs.seeds.highest() - inputs.seeds.lowest();
  }

  for (Drawn other : unlabelled.take()) {
    other.fold = job == kRanking && validated ? static_cast<std::uint8_t>(all.size() % kFolds) : kNoFold;
    all.push_back(other);
  }
  std::ranges::sort(all, {}, &Drawn::node);
  for (const Drawn& each : all) {
    const bool seed = !std::isnan(each.label);
    (seed ? seeds : others).push_back(static_cast<std::uint32_t>(nodes.size()));
    if (seed || job == kRanking) taught.push_back(static_cast<std::uint32_t>(nodes.size()));
    nodes.push_back(each.node);
    labels.push_back(static_cast<float>((each.label - centre) / scale));
    weights.push_back(seed ? static_cast<float>(each.weight * count / static_cast<double>(inputs.seeds.count())) : 1);
    folds.push_back(each.fold);
  }
  set_targets(inputs.seeds);
}

void Sample::set_targets(const Seeds& all) {
  targets = Matrix(size(), all.columns());
  Seeds::Cursor given(all);
  Node next = 0;
  for (const std::uint32_t place : seeds) {
    for (; next <= nodes[place]; ++next) given.next();
    if (all.task() == Task::kRegress) targets[place][0] = labels[place];
    for (const std::uint32_t k : given.classes()) targets[place][k] = 1;
  }
}

}  // namespace tvgraph::evidence
