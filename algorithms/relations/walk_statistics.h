#pragma once

#include "algorithms/relations/aggregator.h"

namespace tvgraph {

struct QuestionRange {
  SpillReader reader() const {
    return {all, first * sizeof(Question), (first + count) * sizeof(Question), SpillReader::kDefaultBuffer};
  }

  const Spill& all;
  std::uint64_t first;
  std::uint64_t count;
};

// Appends a row for each question, of aggregates that all read the same rows, and whose paths have been followed.
// With `hides`, a question does not see the labels of its hidden part.
void sum_up_walk(const Aggregator& aggregator, std::span<const Aggregate* const> columns,
                 const QuestionRange& questions, bool hides, std::size_t memory, Spill& out);

}  // namespace tvgraph
