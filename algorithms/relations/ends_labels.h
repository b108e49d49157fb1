#pragma once

#include "algorithms/relations/aggregator.h"

namespace tvgraph {

// Adds up the labels of the nodes at the other ends of one node's rows, for each of its questions. A row counts from
// when both it and a label are known, and a later label takes the place of an earlier one. So each is booked as a
// change at the first question that can see it.
class EndsLabels {
 public:
  // With `hides`, a question does not see the labels of its hidden part.
  EndsLabels(const KnownLabels& labels, bool hides) : labels_(labels), hides_(hides) {}

  // Before the first node. Returns a slot.
  std::size_t watch(std::size_t end, std::uint32_t target);
  std::size_t width() const { return 2 * slots_.size(); }

  void start(std::span<const Question> questions);
  // `first` is the first question that sees the event.
  void add(const Event& event, std::size_t first);
  // Each question in turn, once all the events that it sees were added.
  void reach(std::size_t question);
  double value_of(const Aggregate& aggregate, std::size_t slot, const Question& question) const;

 private:
  using Set = std::span<const KnownLabels::Label>;

  void book(std::size_t end, Set set, Set before, double* totals) const;

  const KnownLabels& labels_;
  bool hides_;
  std::vector<std::size_t> ends_;
  std::vector<std::pair<std::size_t, std::uint32_t>> slots_;  // an end and a target; each has a count and a sum
  std::span<const Question> questions_;
  std::vector<double> changes_;  // by question
  std::vector<double> totals_;
  std::vector<double> by_part_;  // of the labels that have no time
};

}  // namespace tvgraph
