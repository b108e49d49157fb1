#pragma once

#include "plugin/kuzu/src/projection.h"

// The known labels of a projected graph. Both throw BadValue.
namespace tvgraph::cypher {

bool has_seed(const Projection& projection, const Request& request);
void write_seeds(const Projection& projection, const Request& request, tvgraph_seed_sink* sink);

}  // namespace tvgraph::cypher
