#include "plugin/core/report/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "algorithms/analysis/top_k.h"
#include "storage/base/random.h"
#include "storage/base/text.h"

namespace tvgraph::report {
namespace {

template <class Visit>
void for_each_row(const Store& store, ResultReader& result, const Context& context, const Visit& visit) {
  constexpr Node kReportEvery = 16384;
  for (Node node = 0; node < store.graph().nodes; ++node) {
    if (node % kReportEvery == 0) {
      context.throw_if_cancelled();
      context.progress({"counting", "nodes", node, store.graph().nodes});
    }
    visit(node, result.row(node));
  }
}

ContradictedSeed doubt_of(Node node, const ResultRow& row) {
  ContradictedSeed seed{.node = node, .lead = -1};
  for (std::size_t k = 0; k < row.scores.size(); ++k) {
    const float lead = row.scores[k] - row.scores[row.label];
    if (k != row.label && lead > seed.lead) seed = {node, static_cast<std::uint16_t>(k), lead};
  }
  return seed;
}

}  // namespace

Survey::Survey(const Store& store, ResultReader& result, const Context& context)
    : unreached(find_unreached(store, result, kMostListed, context)),
      classes(result.classes().size()),
      lowest(HUGE_VAL),
      highest(-HUGE_VAL) {
  constexpr std::size_t kSampleSize = 100000;
  TopK<ContradictedSeed> strongest(kMostListed);
  TopK<RankedNode> best(kMostListed);
  std::vector<double> sample;
  Random random(1, 1);
  for_each_row(store, result, context, [&](Node node, const ResultRow& row) {
    count(row);
    if (row.status == NodeStatus::kContradicted) strongest.offer(doubt_of(node, row));
    if (row.status == NodeStatus::kLearned && result.info().ranking) best.offer({node, row.scores[0]});
    if (!row.labelled() || !classes.empty()) return;
    if (sample.size() < kSampleSize) return sample.push_back(row.value);
    if (const std::uint64_t place = random.next() % (learned + seeds); place < kSampleSize) sample[place] = row.value;
  });
  most_contradicted = strongest.take();
  best_ranked = best.take();

  if (classes.empty()) {
    group_values(std::move(sample));
    for_each_row(store, result, context, [&](Node /*node*/, const ResultRow& row) {
      if (!row.labelled()) return;
      ++histogram[bin_of(row.value)];
      ++groups[group_of(row)].nodes;
    });
  } else {
    group_classes(result.classes());
  }
  groups.push_back({"none", added > 0 ? "no label" : "unreached", unreached.nodes + added});
}

void Survey::count(const ResultRow& row) {
  if (row.status == NodeStatus::kNew) ++added;
  if (row.status == NodeStatus::kContradicted) ++contradicted;
  if (!row.labelled()) return;
  ++(row.seed() ? seeds : learned);
  if (classes.empty()) {
    lowest = std::min(lowest, row.value);
    highest = std::max(highest, row.value);
  } else if (row.seed()) {
    ++classes[row.label].seeds;
  } else {
    const float sure = row.scores[row.label];
    ++classes[row.label].learned;
    classes[row.label].confidence += sure;
    ++confidence.at(std::min(static_cast<std::size_t>(sure * kConfidenceBins), kConfidenceBins - 1));
  }
}

void Survey::group_classes(const std::vector<std::string>& names) {
  by_size.resize(classes.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  std::stable_sort(by_size.begin(), by_size.end(),
                   [&](std::size_t a, std::size_t b) { return classes[a].nodes() > classes[b].nodes(); });
  // In the order of their names, so that a class keeps its colour from one report to the next.
  const std::size_t coloured =
      classes.size() == plot::kClassColours + 1 ? classes.size() : std::min(classes.size(), plot::kClassColours);
  std::vector<std::size_t> largest(by_size.begin(), by_size.begin() + static_cast<std::ptrdiff_t>(coloured));
  std::sort(largest.begin(), largest.end());
  class_groups_.assign(classes.size(), coloured);
  for (const std::size_t label : largest) {
    class_groups_[label] = groups.size();
    groups.push_back({groups.size() < plot::kClassColours ? fmt::format("c{}", groups.size()) : "other", names[label]});
  }
  if (coloured < classes.size())
    groups.push_back({"other", counted(classes.size() - coloured, "smaller class", "smaller classes")});
  for (std::size_t label = 0; label < classes.size(); ++label)
    groups[class_groups_[label]].nodes += classes[label].nodes();
}

void Survey::group_values(std::vector<double> sample) {
  std::sort(sample.begin(), sample.end());
  median = sample.at(sample.size() / 2);
  const std::size_t extremes = sample.size() / 200;
  const double low = sample[extremes];
  const double high = sample[sample.size() - 1 - extremes];
  values = plot::Axis::linear("value", low < high ? low : lowest, low < high ? high : highest, plot::kValueColours);
  const std::size_t steps = values.ticks.size() - 1;
  histogram.resize(steps * kBinsPerStep);
  for (std::size_t step = 0; step < steps; ++step) {
    const std::string from = values.spell(values.ticks[step]);
    const std::string to = values.spell(values.ticks[step + 1]);
    std::string name = fmt::format("{} to {}", from, to);
    if (step == 0 && lowest < values.ticks.front()) name = "under " + to;
    if (step + 1 == steps && highest > values.ticks.back()) name = from + " and over";
    const std::size_t colour = steps == 1 ? plot::kValueColours / 2 : step * (plot::kValueColours - 1) / (steps - 1);
    groups.push_back({fmt::format("v{}", colour), name});
  }
}

std::size_t Survey::bin_of(double value) const {
  // Rounding must not put a value that equals a tick below it.
  const double bin = values.place(value) * static_cast<double>(histogram.size()) + 1e-9;
  return std::min(static_cast<std::size_t>(bin), histogram.size() - 1);
}

std::size_t Survey::group_of(const ResultRow& row) const {
  if (!row.labelled()) return groups.size() - 1;
  return classes.empty() ? bin_of(row.value) / kBinsPerStep : class_groups_[row.label];
}

}  // namespace tvgraph::report
