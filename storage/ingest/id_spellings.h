#pragma once

#include "storage/ingest/edge_source.h"
#include "storage/store/catalog.h"

namespace tvgraph {

// Warns when different ids spell one number, as "2" and "2.0" do. Returns whether all are plain whole numbers. Only the
// dictionaries of `graph` are read.
bool review_id_spellings(const Database& database, const GraphInfo& graph, const EdgeSource& source,
                         const Context& context);

}  // namespace tvgraph
