#include "algorithms/analysis/evaluate.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>

#include "algorithms/analysis/comparison.h"
#include "algorithms/analysis/ranking.h"
#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "storage/store/labels_at.h"
#include "storage/store/result_table.h"

namespace tvgraph {
namespace {

// For one class a node, or several.
class ClassTally {
 public:
  explicit ClassTally(const std::vector<std::string>& classes) : names_(classes), counts_(classes.size()) {
    if (classes.size() <= Evaluation::kMostConfusionClasses)
      confusion_.assign(classes.size(), std::vector<std::uint64_t>(classes.size() + 1));
  }

  void add(std::size_t actual, const ResultRow& row) {
    ++counts_[actual].actual;
    if (row.labelled()) ++counts_[row.label].given;
    if (row.labelled() && row.label == actual) ++counts_[actual].right;
    if (!confusion_.empty()) ++confusion_[actual][row.labelled() ? row.label : names_.size()];
  }

  void add_set(std::span<const std::uint32_t> actual, const ResultRow& row) {
    for (const std::size_t k : actual) {
      ++counts_[k].actual;
      counts_[k].right += k < row.scores.size() && row.has_label(k) ? 1 : 0;
    }
    for (std::size_t k = 0; k < row.scores.size(); ++k) counts_[k].given += row.has_label(k) ? 1 : 0;
  }

  ClassScores of_classes() const { return {total().right / total().actual, macro_f1(), names_, confusion_}; }
  LabelSetScores of_sets() const { return {total().f1(), macro_f1()}; }

 private:
  struct Counts {
    double f1() const { return actual + given > 0 ? 2 * right / (actual + given) : 1; }

    double actual = 0;
    double given = 0;
    double right = 0;
  };

  Counts total() const {
    Counts all;
    for (const Counts& each : counts_) all = {all.actual + each.actual, all.given + each.given, all.right + each.right};
    return all;
  }

  double macro_f1() const {
    double sum = 0;
    double present = 0;
    for (const Counts& each : counts_) {
      if (each.actual + each.given == 0) continue;
      sum += each.f1();
      ++present;
    }
    return present > 0 ? sum / present : 1;
  }

  const std::vector<std::string>& names_;
  std::vector<Counts> counts_;
  std::vector<std::vector<std::uint64_t>> confusion_;
};

class ValueTally {
 public:
  void add(double truth, double learned) {
    const double deviation = truth - mean_;  // Welford's update
    mean_ += deviation / ++count_;
    spread_ += deviation * (truth - mean_);
    squares_ += truth * truth;
    errors_ += (learned - truth) * (learned - truth);
  }

  ValueScores scores() const {
    ValueScores scores;
    if (squares_ > 0) scores.nmse = errors_ / squares_;
    if (count_ > 0) scores.rmse = std::sqrt(errors_ / count_);
    if (spread_ > 0) scores.r2 = 1 - errors_ / spread_;
    return scores;
  }

 private:
  double count_ = 0;
  double mean_ = 0;
  double spread_ = 0;
  double squares_ = 0;
  double errors_ = 0;
};

std::size_t choose_class(const Evaluation& evaluation, std::span<const std::string> learned,
                         const std::optional<std::string>& name) {
  if (learned.empty())
    throw UsageError(
        phrase("{} is for classes, and this result has real values", option(name ? "class" : "thresholds")));
  const auto rarest = std::ranges::min_element(evaluation.rankings, {}, &Ranking::positives);
  const auto found =
      std::ranges::find(learned, name.value_or(rarest != evaluation.rankings.end() ? rarest->name : learned[0]));
  if (found != learned.end()) return found - learned.begin();
  throw InputError(fmt::format("the result has no class {}; it has {}, such as {}", quote(name.value_or("")),
                               counted(learned.size(), "class", "classes"), quote(learned[0])));
}

// Of round scores, those that flag more than the one before.
std::vector<Threshold> thresholds_for(const Cases& cases, std::size_t k) {
  std::vector<Threshold> all = {{0.999}, {0.99}};
  for (int twentieths = 19; twentieths > 0; --twentieths) all.push_back({twentieths / 20.0});
  all.insert(all.end(), {{0.02}, {0.01}, {0.005}, {0.002}, {0.001}, {0}});
  // At first each has only the cases down to it from the one before, with sums in place of shares.
  double positives = 0;
  for (Cases::Reader reader(cases); const std::optional<Case> one = reader.next();) {
    const float score = one->row.labelled() ? one->row.scores[k] : 0;
    Threshold& first = *std::ranges::partition_point(
        all, [&](const Threshold& each) { return static_cast<float>(each.score) > score; });
    const auto hit = static_cast<double>(std::ranges::count(one->classes, k));
    first = {first.score, first.flagged + 1, first.precision + hit, 0, first.mean_score + score};
    positives += hit;
  }
  std::erase_if(all, [](const Threshold& each) { return each.flagged == 0; });
  Threshold total;
  for (Threshold& each : all) {
    total = {0, total.flagged + each.flagged, total.precision + each.precision, 0, total.mean_score + each.mean_score};
    const auto flagged = static_cast<double>(total.flagged);
    each = {each.score, total.flagged, total.precision / flagged, total.precision / std::max(positives, 1.0),
            total.mean_score / flagged};
  }
  return all;
}

}  // namespace

Evaluation score_cases(const Cases& cases, const ResultInfo& result, const std::vector<std::string>& classes,
                       const Context& context, const std::function<bool(const Case&)>& counts) {
  Evaluation evaluation;
  ClassTally tally(classes);
  ValueTally values;
  RankingTally rankings({classes.begin(), classes.begin() + result.classes}, context);
  for (Cases::Reader reader(cases); const std::optional<Case> one = reader.next();) {
    if (counts && !counts(*one)) continue;
    ++evaluation.nodes;
    evaluation.unreached += one->row.labelled() ? 0 : 1;
    rankings.add(one->classes, one->row);
    if (result.classes == 0 && one->row.labelled()) values.add(one->value, one->row.value);
    if (result.classes > 0 && !result.ranking)
      result.multilabel ? tally.add_set(one->classes, one->row) : tally.add(one->classes[0], one->row);
  }
  context.throw_if_cancelled();
  evaluation.rankings = rankings.finish();
  if (result.classes == 0) evaluation.values = values.scores();
  if (result.multilabel) evaluation.label_sets = tally.of_sets();
  if (result.classes > 0 && !result.ranking && !result.multilabel) evaluation.classes = tally.of_classes();
  return evaluation;
}

Evaluation evaluate(const Store& store, LabelSource* truth, const EvaluateOptions& options,
                    std::optional<std::vector<Node>> among, const Context& context) {
  if (truth == nullptr && !options.at.empty())
    throw UsageError(phrase("{} is for true labels, and none are given", option("at")));
  if (options.of_class && !options.thresholds && !options.against)
    throw UsageError(phrase("{} is for {} or {}", option("class"), option("thresholds"), option("against", "NAME")));
  const ResultInfo& result = store.result(options.name);
  if (options.against) require_comparable(store, options.name, *options.against);
  std::optional<LabelsAt> dated;
  if (truth != nullptr) dated.emplace(*truth, formats::parse_instant("at", options.at));
  const Truth labels(store, options.name, dated ? &*dated : nullptr, std::move(among), context);
  const Cases cases = labels.cases_of(options.name);
  Evaluation evaluation = score_cases(cases, result, labels.classes, context);
  evaluation.held_out = truth == nullptr;
  if (result.ranking && evaluation.rankings.empty())
    throw InputError(Place(truth != nullptr ? truth->name() : ""),
                     "scoring a ranking takes positives and negatives that were not seeds");
  if (options.thresholds || options.of_class || (options.against && result.classes > 0)) {
    const std::size_t k = choose_class(evaluation, std::span(labels.classes).first(result.classes), options.of_class);
    evaluation.of_class = labels.classes[k];
    if (options.thresholds) evaluation.thresholds = thresholds_for(cases, k);
  }
  if (options.against) {
    evaluation.against = *options.against;
    evaluation.differences =
        compare(cases, labels.cases_of(*options.against), result, labels.classes, evaluation.of_class, context);
  }
  return evaluation;
}

}  // namespace tvgraph
