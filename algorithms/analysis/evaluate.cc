#include "algorithms/analysis/evaluate.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>

#include "algorithms/analysis/evaluate_scores.h"
#include "algorithms/analysis/ranking.h"
#include "algorithms/problem/seeds.h"
#include "storage/base/text.h"
#include "storage/store/label_match.h"
#include "storage/store/result_table.h"

namespace tvgraph {
namespace {

class ClassTally {
 public:
  explicit ClassTally(const std::vector<std::string>& learned) {
    for (const std::string& name : learned) index(name);
  }

  // False when the truth has too many classes.
  bool add(std::string_view truth, const ResultRow& row) {
    const std::size_t actual = index(truth);
    ++counts_[actual].actual;
    if (row.labelled()) ++counts_[row.label].given;
    if (row.labelled() && row.label == actual) ++counts_[actual].right;
    if (names_.size() <= Evaluation::kMostConfusionClasses) ++pairs_[{actual, row.labelled() ? row.label : kNoLabel}];
    return names_.size() <= 2 * kMostClasses;
  }

  ClassScores scores(std::uint64_t nodes) const {
    ClassScores scores{.classes = names_};
    double present = 0;
    for (const Counts& counts : counts_) {
      if (counts.actual + counts.given == 0) continue;
      scores.accuracy += counts.right;
      scores.macro_f1 += 2 * counts.right / (counts.actual + counts.given);
      ++present;
    }
    scores.accuracy /= static_cast<double>(nodes);
    scores.macro_f1 /= present;
    if (names_.size() > Evaluation::kMostConfusionClasses) return scores;
    scores.confusion.assign(names_.size(), std::vector<std::uint64_t>(names_.size() + 1));
    for (const auto& [pair, count] : pairs_) scores.confusion[pair.first][std::min(pair.second, names_.size())] = count;
    return scores;
  }

  std::size_t index(std::string_view name) {
    const auto found = indices_.find(name);
    if (found != indices_.end()) return found->second;
    names_.emplace_back(name);
    counts_.emplace_back();
    return indices_[names_.back()] = names_.size() - 1;
  }

 private:
  static constexpr std::size_t kNoLabel = ~std::size_t{0};

  struct Counts {
    double actual = 0;
    double given = 0;
    double right = 0;
  };

  std::map<std::string, std::size_t, std::less<>> indices_;
  std::vector<std::string> names_;
  std::vector<Counts> counts_;
  std::map<std::pair<std::size_t, std::size_t>, std::uint64_t> pairs_;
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

}  // namespace

Evaluation evaluate(const Store& store, ResultReader& result, LabelSource& truth, const Context& context) {
  if (result.info().ranking) return evaluate_ranking(store, result, truth, context);
  if (result.info().multilabel) return evaluate_label_sets(store, result, truth, context);
  const bool classify = !result.classes().empty();
  Evaluation evaluation;
  ClassTally classes(result.classes());
  ValueTally values;
  RankingTally rankings(result.classes(), context);
  const LabelMatch match = match_labels(store, truth, context, [&](const MatchedLabel& matched) {
    const auto [node, label, line, time] = matched;
    const ResultRow row = result.row(node);
    if (row.seed()) return;
    ++evaluation.nodes;
    evaluation.unreached += row.labelled() ? 0 : 1;
    if (classify) {
      if (classes.add(label, row)) return rankings.add(std::array{classes.index(label)}, row);
      throw InputError(Place(truth.name()), "the truth has too many classes", truth.wrong_column_remedies());
    }
    const std::optional<double> value = parse_number(label);
    if (!value || !std::isfinite(*value)) {
      throw InputError(Place(truth.name(), line),
                       fmt::format("label {} is not a finite number, and the result has real values", quote(label)));
    }
    if (row.labelled()) values.add(*value, row.value);
  });
  if (classify && match.respelled) throw InputError(*match.respelled);
  require_nodes(evaluation, truth);
  if (!classify) {
    evaluation.values = values.scores();
    return evaluation;
  }
  evaluation.classes = classes.scores(evaluation.nodes);
  evaluation.rankings = rankings.finish();
  warn_of_unlearned(std::span(evaluation.classes->classes).subspan(result.classes().size()), result.classes(), context);
  return evaluation;
}

}  // namespace tvgraph
