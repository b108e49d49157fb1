#pragma once

#include <vector>

#include "algorithms/learning/sample.h"
#include "storage/store/feature_schema.h"

namespace tvgraph::learning {

// Warns of the columns of a table that give the seeds' labels away. Returns, for each column, whether to leave it out:
// it is one that tells the seeds apart and is the same for every other node, and the option keep_columns does not name
// it.
std::vector<bool> find_leaks(const Inputs& inputs, const GraphInfo& graph, const FeatureSchema& schema,
                             const Sample& sample, const Context& context);

}  // namespace tvgraph::learning
