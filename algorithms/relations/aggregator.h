#pragma once

#include <functional>

#include "algorithms/model/aggregate.h"
#include "algorithms/relations/known_labels.h"
#include "algorithms/relations/relation_view.h"
#include "storage/base/context.h"
#include "storage/base/spill.h"

namespace tvgraph {

// A node as of a time.
struct Question {
  Node node = 0;
  std::uint32_t hidden = KnownLabels::kParts;  // the part of the labels that it must not see, if any
  double time = 0;
};

// Works out aggregates, for learning and for prediction alike. A question sees nothing that is later than its time, at
// any step, and its answer owes nothing to the other questions, the memory or the threads.
//
// The questions come sorted, so one scan of a walk serves them all, with running sums. A step turns them into questions
// about the nodes that it leads to, which are sorted on disk and answered in the same way.
struct Aggregator {
  // A step follows only this many of a node's rows, the latest, which bounds the work near a hub.
  static std::size_t most_followed(const RelationInfo& relation) { return relation.timed ? 16 : 64; }

  // `questions` are by rising node and time. Appends a row of floats for each to `out`, with NaN where there is nothing
  // to sum up, or no such relation or column.
  void answer(std::span<const Aggregate> aggregates, const Spill& questions, Spill& out) const;
  // The relations and columns that those read and the view lacks.
  std::vector<std::string> missing(std::span<const Aggregate> aggregates) const;

  const RelationView& view;
  const KnownLabels& labels;
  const Context& context;
  std::size_t memory;
  std::function<void()> poll;  // throws Interrupted; called on any thread
};

}  // namespace tvgraph
