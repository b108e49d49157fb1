#pragma once

#include "algorithms/problem/seeds.h"

namespace tvgraph::evidence {

// What is asked for. A set of them is their sum.
enum Job : unsigned {
  kClasses = 1,
  kValues = 2,
  kLabelSets = 4,  // several labels a node
  kRanking = 8,    // the seeds are of one class, and the other nodes stand in for its opposite
  kAllButRanking = kClasses | kValues | kLabelSets,
  kEveryJob = kAllButRanking | kRanking,
};

inline Job job_of(const Seeds& seeds) {
  if (seeds.one_class()) return kRanking;
  if (seeds.task() == Task::kMultilabel) return kLabelSets;
  return seeds.task() == Task::kRegress ? kValues : kClasses;
}

}  // namespace tvgraph::evidence
