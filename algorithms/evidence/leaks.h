#pragma once

#include <vector>

#include "algorithms/evidence/sample.h"
#include "storage/store/feature_schema.h"

namespace tvgraph::evidence {

// Warns of the columns of a table that give the seeds' labels away. Returns, for each column, whether to leave it out:
// it is one that says nothing of the other nodes.
std::vector<bool> find_leaks(const Inputs& inputs, const FeatureSchema& schema, const Sample& sample,
                             const Context& context);

}  // namespace tvgraph::evidence
