#include "algorithms/relations/ends_labels.h"

namespace tvgraph {

std::size_t EndsLabels::watch(std::size_t end, std::uint32_t target) {
  if (std::ranges::count(ends_, end) == 0) ends_.push_back(end);
  if (std::ranges::count(slots_, std::pair(end, target)) == 0) slots_.emplace_back(end, target);
  return std::ranges::find(slots_, std::pair(end, target)) - slots_.begin();
}

void EndsLabels::start(std::span<const Question> questions) {
  questions_ = questions;
  changes_.assign(questions.size() * width(), 0);
  totals_.assign(width(), 0);
  by_part_.assign(KnownLabels::kParts * width(), 0);
}

void EndsLabels::book(std::size_t end, Set set, Set before, double* totals) const {
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    const auto [its_end, target] = slots_[slot];
    if (its_end != end) continue;
    totals[2 * slot] += before.empty() ? 1 : 0;
    totals[2 * slot + 1] += double{labels_.target(set, target)} - (before.empty() ? 0 : labels_.target(before, target));
  }
}

void EndsLabels::add(const Event& event, std::size_t first) {
  for (const std::size_t end : ends_) {
    const Node other = event.node_at(end);
    if (other == kNoNode || other == questions_[0].node) continue;
    Set rest = labels_.of(other);
    // Of those that the first question knows, only the latest matters.
    if (const auto later = std::ranges::upper_bound(rest, questions_[first].time, {}, &KnownLabels::Label::known);
        later != rest.begin())
      rest = {std::ranges::lower_bound(rest, later[-1].known, {}, &KnownLabels::Label::known), rest.end()};
    auto question = questions_.begin() + static_cast<std::ptrdiff_t>(first);
    for (Set before; !rest.empty() && rest[0].known <= questions_.back().time;) {
      const Set set = KnownLabels::take_set(rest);
      if (set[0].known > question->time)
        question = std::ranges::lower_bound(question, questions_.end(), set[0].known, {}, &Question::time);
      book(end, set, before, &changes_[(question - questions_.begin()) * width()]);
      if (hides_ && set[0].known == kAlways) book(end, set, {}, &by_part_[KnownLabels::part_of(other) * width()]);
      before = set;
    }
  }
}

void EndsLabels::reach(std::size_t question) {
  for (std::size_t i = 0; i < totals_.size(); ++i) totals_[i] += changes_[question * width() + i];
}

double EndsLabels::value_of(const Aggregate& aggregate, std::size_t slot, const Question& question) const {
  constexpr double kParts = KnownLabels::kParts;
  const auto total = [&](std::size_t i) {
    if (!hides_ || question.hidden >= KnownLabels::kParts) return totals_[i];
    return (totals_[i] - by_part_[question.hidden * width() + i]) * kParts / (kParts - 1);
  };
  const double count = total(2 * slot);
  const double sum = total(2 * slot + 1);
  if (aggregate.statistic == Statistic::kLabelMean) return (sum - aggregate.prior * count) / (count + 1);
  return aggregate.statistic == Statistic::kLabelSum ? sum : count;
}

}  // namespace tvgraph
