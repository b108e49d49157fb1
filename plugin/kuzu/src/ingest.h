#pragma once

#include "plugin/kuzu/src/projection.h"
#include "plugin/kuzu/src/warnings.h"

namespace tvgraph::cypher {

// Puts the projection into the store, as one graph or as linked tables. Throws BadValue too.
void ingest(const Projection& projection, const Request& request, tvgraph_store* store, Warnings& warnings);

}  // namespace tvgraph::cypher
