#pragma once

#include "storage/base/context.h"
#include "storage/store/catalog.h"

namespace tvgraph {

// Numbers the connected components in order of their lowest nodes, and sets graph.component and graph.components.
void find_components(Database& database, GraphInfo& graph, const Context& context);

}  // namespace tvgraph
