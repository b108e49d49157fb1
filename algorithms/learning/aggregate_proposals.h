#pragma once

#include "algorithms/learning/sample.h"
#include "algorithms/relations/aggregator.h"

namespace tvgraph::learning {

// The aggregates that could say something of the seeds, whatever their labels are. It looks at the rows of a few
// `questions`, so it proposes only relations that lead somewhere, common categories, and windows that suit the rows'
// ages. However many relations there are, it proposes a few thousand at most. Warns of tables that it must leave out,
// since their rows could be from the future.
std::vector<Aggregate> propose_aggregates(const Aggregator& aggregator, const Inputs& inputs, const Sample& sample,
                                          const std::vector<Question>& questions);

}  // namespace tvgraph::learning
