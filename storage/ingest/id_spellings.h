#pragma once

#include "storage/ingest/edge_source.h"
#include "storage/store/catalog.h"

namespace tvgraph {

// Warns when different ids spell one number, as "2" and "2.0" do. Returns kWhole or kUnsigned if all are plain
// numbers of that type, and else kText. Only the dictionaries of `graph` are read.
ValueType review_id_spellings(const Database& database, const GraphInfo& graph, const EdgeSource& source,
                              const Context& context);

}  // namespace tvgraph
