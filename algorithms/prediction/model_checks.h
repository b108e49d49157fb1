#pragma once

#include "algorithms/model/model.h"
#include "algorithms/prediction/graph_view.h"
#include "algorithms/relations/aggregator.h"

// Whether a model suits a graph. Each warns of what the graph lacks, and throws InputError when it cannot serve at all.
namespace tvgraph {

void check_relations(const Model& model, const Aggregator& aggregator);
void check_columns(const Encoding& encoding, const GraphView& view, const Context& context);

}  // namespace tvgraph
