#include "algorithms/learning/estimates.h"

#include <algorithm>

#include "algorithms/learning/constants.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph::learning {
namespace {

// Standard errors, for 90%. The folds share seeds, so their errors go together, and the usual 1.645 holds the truth
// only four times in five on public graphs.
constexpr double kZ = 1.3 * 1.645;
constexpr double kDominant = 0.8;  // with such a share in one class, accuracy says little about the others

// Wilson's interval, for a share of that many.
Estimate of_share(std::string metric, double share, double count, double baseline) {
  const double spread = kZ * kZ / count;
  const double middle = (share + spread / 2) / (1 + spread);
  const double half = std::sqrt(std::max(0.0, spread * share * (1 - share)) + spread * spread / 4) / (1 + spread);
  return {std::move(metric), share, std::clamp(middle - half, 0.0, share), std::clamp(middle + half, share, 1.0),
          baseline};
}

// A node gets the labels that are likelier than not, and at least one if it must. Returns twice the right ones, and all
// that are given or true.
std::pair<double, double> f1_terms(std::span<const float> prediction, std::span<const float> target,
                                   bool may_have_none) {
  const std::size_t best = may_have_none ? target.size() : largest(prediction);
  std::pair<double, double> terms;
  for (std::size_t k = 0; k < target.size(); ++k) {
    const double given = k == best || prediction[k] > 0.5F ? 1 : 0;
    terms.first += 2 * given * target[k];
    terms.second += given + target[k];
  }
  return terms;
}

}  // namespace

void Estimator::Ratio::add(double top, double bottom, double weight) {
  top *= weight;
  bottom *= weight;
  tops += top;
  bottoms += bottom;
  top_squares += top * top;
  products += top * bottom;
  bottom_squares += bottom * bottom;
}

double Estimator::Ratio::standard_error() const {
  return std::sqrt(std::max(0.0, top_squares - 2 * value() * products + value() * value() * bottom_squares)) / bottoms;
}

Estimator::Estimator(Goal goal, const std::vector<double>& usual, const std::vector<std::string>& classes,
                     bool may_have_none)
    : goal_(goal),
      may_have_none_(may_have_none),
      usual_(usual.begin(), usual.end()),
      classes_(classes),
      rarest_(std::ranges::min_element(usual) - usual.begin()),
      targets_(usual.size()) {}

void Estimator::add(std::span<const float> prediction, std::span<const float> target, float weight) {
  rows_ += goal_ == Goal::kRanking ? target[0] : 1;
  weights_ += weight;
  weight_squares_ += double{weight} * weight;
  for (std::size_t k = 0; k < target.size(); ++k) targets_[k] += weight * target[k];
  if (goal_ == Goal::kClasses || goal_ == Goal::kRanking)
    scored_.push_back({prediction[rarest_], target[rarest_] > 0 ? weight : -weight});
  if (goal_ == Goal::kClasses) model_.add(target[largest(prediction)], 1, weight);
  if (goal_ == Goal::kValues)
    model_.add(Objective::of(goal_).error(prediction, target), double{target[0]} * target[0], weight);
  if (goal_ != Goal::kLabels) return;
  const auto [right, all] = f1_terms(prediction, target, may_have_none_);
  model_.add(right, all, weight);
  const auto [guessed, all_guessed] = f1_terms(usual_, target, may_have_none_);
  guess_.add(guessed, all_guessed, weight);
}

std::optional<Estimate> Estimator::overall() const {
  if (goal_ == Goal::kClasses)
    return of_share("accuracy", model_.value(), weights_ * weights_ / weight_squares_,
                    targets_[largest(targets_)] / weights_);
  if (goal_ == Goal::kRanking || model_.bottoms <= 0) return std::nullopt;
  const double value = model_.value();
  const double half = kZ * model_.standard_error();
  if (goal_ == Goal::kLabels)
    return Estimate{"micro_f1", value, std::max(value - half, 0.0), std::min(value + half, 1.0), guess_.value()};
  // The error is skewed, so its interval is even on a logarithmic scale.
  const double factor = value > 0 ? std::exp(half / value) : 1;
  return Estimate{"r2", 1 - value, 1 - value * factor, 1 - value / factor, 0};
}

// Equal scores count as one threshold. In a ranking the other nodes stand in for the negatives, so positives among them
// make the area a little low, and the precision means nothing.
void Estimator::add_ranking(std::vector<Estimate>& all) {
  std::ranges::sort(scored_, {}, [](const Scored& row) { return std::pair(-row.score, row.weight); });
  const auto count =
      static_cast<double>(std::ranges::count_if(scored_, [](const Scored& row) { return row.weight > 0; }));
  const double others = static_cast<double>(scored_.size()) - count;
  if (count == 0 || others == 0) return;
  const double positives = targets_[rarest_];
  const double negatives = weights_ - positives;
  double found = 0;
  double passed = 0;
  double precision = 0;
  double area = 0;
  for (auto run = scored_.begin(); run != scored_.end();) {
    double hits = 0;
    double misses = 0;
    for (const float score = run->score; run != scored_.end() && run->score == score; ++run)
      (run->weight > 0 ? hits : misses) += std::abs(run->weight);
    const double rank = (passed + misses / 2) / negatives;
    if (2 * found <= positives && hits > 0) median_rank_ = std::max(rank, 1 / others);
    found += hits;
    passed += misses;
    precision += hits / positives * found / (found + passed);
    area += hits / positives * (1 - rank);
  }
  // No score varies more than a share of the scarcer rows would.
  if (goal_ == Goal::kClasses)
    all.push_back(of_share("average_precision", std::min(precision, 1.0), count, positives / weights_));
  all.push_back(of_share("roc_auc", std::clamp(area, 0.0, 1.0), std::min(count, others), 0.5));
  for (Estimate& estimate : all) estimate.of_class = estimate.metric == "accuracy" ? "" : classes_[rarest_];
}

std::vector<Estimate> Estimator::estimates() {
  std::vector<Estimate> all;
  if (rows_ < (goal_ == Goal::kRanking ? kEnoughToValidate : kEnoughToEstimate)) return all;
  if (const std::optional<Estimate> first = overall()) all.push_back(*first);
  add_ranking(all);
  if (all.size() > 1 && usual_[largest(usual_)] >= kDominant) std::swap(all[0], all[1]);
  return all;
}

void Estimator::report(LearnSummary& summary) {
  summary.estimates = estimates();
  bool beats_guessing = summary.estimates.empty();
  for (const Estimate& estimate : summary.estimates) {
    if (estimate.metric == "accuracy") summary.estimated_accuracy = estimate.value;
    if (estimate.metric == "r2") summary.estimated_r2 = estimate.value;
    if (estimate.metric == "micro_f1") summary.estimated_micro_f1 = estimate.value;
    if (goal_ == Goal::kRanking)
      std::tie(summary.estimated_roc_auc, summary.estimated_median_rank) = std::pair(estimate.value, median_rank_);
    // Average precision is high by chance among few rows, so the area speaks for it.
    if (estimate.metric != "average_precision") beats_guessing |= estimate.low > estimate.baseline;
  }
  summary.no_better_than_guessing = !beats_guessing;
}

}  // namespace tvgraph::learning
