#pragma once

#include "algorithms/learning/row_store.h"
#include "algorithms/model/aggregate.h"
#include "algorithms/model/objective.h"

namespace tvgraph::learning {

// Drops the aggregates from which trees gain no more than they do from shuffled copies (Kursa and Rudnicki, "Feature
// Selection with the Boruta Package", 2010). `values` has a row of them all for each row of `targets`.
void prune_aggregates(Aggregates& aggregates, Matrix values, const SparseMatrix& targets, const Objective& objective,
                      const Context& context);

}  // namespace tvgraph::learning
