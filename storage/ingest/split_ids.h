#pragma once

#include "storage/ingest/edge_source.h"
#include "storage/store/catalog.h"

namespace tvgraph {

// Warns when different ids spell one number, as "2" and "2.0" do. Only the dictionaries of `graph` are read.
void warn_of_split_ids(const Database& database, const GraphInfo& graph, const EdgeSource& source,
                       const Context& context);

}  // namespace tvgraph
