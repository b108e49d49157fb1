#include "algorithms/model/aggregate.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algorithms/model/forest.h"

namespace tvgraph {
namespace {

using enum Statistic;

std::string name_of_span(double span, TimeKind times) {
  if (times != TimeKind::kDates) return fmt::format("last {:g}", span);
  constexpr std::array<std::pair<double, const char*>, 4> kUnits = {
      {{86400, "day"}, {3600, "hour"}, {60, "minute"}, {1, "second"}}};
  const auto& [seconds, unit] =
      *std::find_if(kUnits.begin(), kUnits.end() - 1, [&](const auto& each) { return each.first <= span; });
  return fmt::format("{:g} {}{}", span / seconds, unit, span == seconds ? "" : "s");
}

// Without its path and its window.
std::string name_of_statistic(const Aggregate& a) {
  const std::string rows = a.own_labels ? "own labels" : (a.end.empty() ? a.relation : a.relation + " as " + a.end);
  const std::string value = (a.column.empty() ? "weight" : a.column) + (a.category.empty() ? "" : " = " + a.category);
  const std::string label = a.category.empty() ? "label" : "label " + a.category;
  const std::string column =
      a.own_labels ? "own " + label
                   : (a.relation.empty() ? "" : a.relation + ".") + value + (a.end.empty() ? "" : " as " + a.end);
  const std::string ends = a.other_end.empty() ? rows : a.other_end + " of " + rows;
  const bool own_row = a.end.empty() && !a.own_labels;
  switch (a.statistic) {
    case kCount:
      return "count of " + rows;
    case kShare:
      return "share of " + rows;
    case kDistinctEnds:
      return "distinct " + ends;
    case kDistinctTimes:
      return "distinct times of " + rows;
    case kSinceFirst:
      return (own_row ? "age of " : "time since the first of ") + rows;
    case kSinceLast:
      return "time since the last of " + rows;
    case kMeanGap:
      return "mean gap between " + rows;
    case kOverdue:
      return "gaps since the last of " + rows;
    case kSum:
      return (a.category.empty() ? "sum of " : "count of ") + column;
    case kMean:
      return (a.category.empty() ? "mean of " : "share of ") + column;
    case kLeast:
      return "least of " + column;
    case kGreatest:
      return "greatest of " + column;
    case kDeviation:
      return "deviation of " + column;
    case kLast:
      return own_row ? column : "last of " + column;
    case kTrend:
      return "trend of " + column;
    case kLabelledEnds:
      return "known labels among " + ends;
    case kLabelSum:
      return fmt::format("known cases of {} among {}", label, ends);
    case kLabelMean:
      return fmt::format("{} {} among {}", a.category.empty() ? "mean" : "rate of", label, ends);
    case kTime:
      break;
  }
  return "the time itself";
}

}  // namespace

std::string name_of(const Step& step) {
  if (step.from.empty()) return "its " + step.to;
  return fmt::format("{}{} as {}", step.to.empty() ? "" : step.to + " of ", step.relation, step.from);
}

std::string Aggregate::name(TimeKind times) const {
  std::string text = name_of_statistic(*this);
  if (window > 0) text += ", " + name_of_span(window, times);
  for (auto step = path.rbegin(); step != path.rend(); ++step)
    text +=
        (step->from.empty() ? ", of " : (step->reduce == kMean ? ", mean over " : ", greatest over ")) + name_of(*step);
  return text;
}

float Aggregate::rank_of(float value) const {
  if (std::isnan(value) || knots.empty()) return 0;
  const auto above = static_cast<std::size_t>(std::ranges::upper_bound(knots, value) - knots.begin());
  if (above == 0 || above == knots.size()) return above == 0 ? scores.front() : scores.back();
  const double share = (double{value} - knots[above - 1]) / (double{knots[above]} - knots[above - 1]);
  return static_cast<float>(std::lerp(scores[above - 1], scores[above], share));
}

std::span<const Aggregate> Aggregates::of(Transform transform) const {
  const auto labelled = std::ranges::partition_point(all, std::not_fn(&Aggregate::reads_labels));
  return needs_of(transform) == Needs::kKnownLabels ? std::span(labelled, all.end()) : std::span(all.begin(), labelled);
}

void Aggregates::encode(Transform transform, std::span<const float> row, std::span<float> out) const {
  const std::span<const Aggregate> some = of(transform);
  row = row.subspan(some.data() - all.data());
  const bool ranks = transform == Transform::kAggregateRanks || transform == Transform::kKnownCaseRanks;
  for (std::size_t j = 0; j < out.size(); ++j) out[j] = ranks ? some[j].rank_of(row[j]) : Forest::cell_of(row[j]);
}

bool Aggregates::is_sound(std::size_t outputs) const {
  constexpr std::size_t kMost = 4096;
  return all.size() <= kMost && std::ranges::is_partitioned(all, std::not_fn(&Aggregate::reads_labels)) &&
         std::ranges::all_of(all, [&](const Aggregate& each) {
           return each.statistic <= kTime && each.path.size() <= 2 && each.target < outputs && each.window >= 0 &&
                  each.knots.size() == each.scores.size() && std::ranges::is_sorted(each.knots);
         });
}

}  // namespace tvgraph
