#include "algorithms/analysis/evaluate_scores.h"

#include <fmt/format.h>

#include <array>
#include <map>

#include "algorithms/analysis/ranking.h"
#include "algorithms/problem/seeds.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/store/label_sets.h"

namespace tvgraph {
namespace {

// Returns false for a seed.
bool count_node(const ResultRow& row, Evaluation& evaluation) {
  if (row.seed()) return false;
  ++evaluation.nodes;
  evaluation.unreached += row.labelled() ? 0 : 1;
  return true;
}

struct Counts {
  double f1() const { return 2 * right / (actual + given); }

  double actual = 0;
  double given = 0;
  double right = 0;
};

LabelSetScores f1_of(const std::vector<Counts>& by_label) {
  Counts all;
  double total = 0;
  double present = 0;
  for (const Counts& each : by_label) {
    if (each.actual + each.given == 0) continue;
    all = {all.actual + each.actual, all.given + each.given, all.right + each.right};
    total += each.f1();
    ++present;
  }
  return {all.f1(), total / present};
}

}  // namespace

void require_nodes(const Evaluation& evaluation, const LabelSource& truth) {
  if (evaluation.nodes == 0) throw InputError(Place(truth.name()), "every node here was a seed; score on other nodes");
}

Evaluation evaluate_ranking(const Store& store, ResultReader& result, LabelSource& truth, const Context& context) {
  const std::string& name = result.classes()[0];
  struct Known {
    Node node;
    std::uint32_t positive;
  };
  Spill known(context.temp_dir());
  std::string first;
  bool one_class = true;
  bool named = false;
  match_labels(store, truth, context, [&](const MatchedLabel& matched) {
    const auto [node, label, line, time] = matched;
    if (first.empty()) first = label;
    one_class = one_class && label == first;
    named = named || label == name;
    known.put(Known{node, label == name ? 1U : 0U});
  });
  if (!named) {
    throw InputError(Place(truth.name()),
                     fmt::format("the ranking is of the class {}, and the truth has only others, such as {}; call it "
                                 "the same in the seeds and the truth",
                                 quote(name), quote(first)));
  }
  if (one_class) context.note("the truth has one class, so every node that it does not list counts as a negative");

  Evaluation evaluation;
  RankingTally tally(result.classes(), context);
  const auto add = [&](Node node, bool positive) {
    const ResultRow row = result.row(node);
    if (count_node(row, evaluation)) tally.add(std::array{std::size_t{positive ? 0U : 1U}}, row);
  };
  Node next = 0;
  for (SpillReader reader(known); !reader.done(); ++next) {
    const auto [node, positive] = reader.get<Known>();
    for (; one_class && next < node; ++next) add(next, false);
    add(node, positive != 0);
  }
  for (; one_class && next < store.graph().nodes; ++next) add(next, false);
  require_nodes(evaluation, truth);
  evaluation.rankings = tally.finish();
  if (evaluation.rankings.empty())
    throw InputError(Place(truth.name()), "scoring a ranking takes positives and negatives that were not seeds");
  return evaluation;
}

void warn_of_unlearned(std::span<const std::string> unlearned, std::span<const std::string> learned,
                       const Context& context) {
  if (unlearned.empty()) return;
  const std::string count = counted(unlearned.size(), "class", "classes");
  constexpr std::size_t kMostCompared = 100;
  for (const std::string& name : unlearned.first(std::min(unlearned.size(), kMostCompared))) {
    const std::optional<std::string> other = find_respelled(name, learned);
    if (!other) continue;
    return context.warn(
        fmt::format("the truth has {} that no seed had: it spells {} as {}, so those nodes count as wrong", count,
                    quote(*other), quote(name)),
        {"spell each class one way"});
  }
  context.warn(fmt::format("the truth has {} that no seed had, such as {}", count, quote(unlearned.front())));
}

Evaluation evaluate_label_sets(const Store& store, ResultReader& result, LabelSource& truth, const Context& context) {
  const std::vector<std::string>& learned = result.classes();
  std::map<std::string, std::size_t> indices;
  for (const std::string& name : learned) indices.emplace(name, indices.size());
  std::vector<Counts> counts(learned.size());
  Evaluation evaluation;
  RankingTally tally(learned, context);
  std::vector<std::size_t> actual;
  match_label_sets(store, truth, context, [&](Node node, Instant /*time*/, std::span<const std::string> labels) {
    const ResultRow row = result.row(node);
    if (!count_node(row, evaluation)) return;
    actual.clear();
    for (const std::string& label : labels) actual.push_back(indices.emplace(label, indices.size()).first->second);
    if (indices.size() > kMostClasses)
      throw InputError(Place(truth.name()), "the truth has too many labels", truth.wrong_column_remedies());
    counts.resize(indices.size());
    for (const std::size_t k : actual) {
      ++counts[k].actual;
      counts[k].right += k < learned.size() && row.has_label(k) ? 1 : 0;
    }
    for (std::size_t k = 0; k < learned.size(); ++k) counts[k].given += row.has_label(k) ? 1 : 0;
    tally.add(actual, row);
  });
  require_nodes(evaluation, truth);
  evaluation.label_sets = f1_of(counts);
  evaluation.rankings = tally.finish();
  std::vector<std::string> unlearned;
  for (const auto& [name, index] : indices) {
    if (index >= learned.size()) unlearned.push_back(name);
  }
  warn_of_unlearned(unlearned, learned, context);
  return evaluation;
}

}  // namespace tvgraph
