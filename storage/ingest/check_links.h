#pragma once

#include "storage/ingest/store_relations.h"

namespace tvgraph {

// Counts the nodes that each link names and its listed table lacks, and warns where there are more than before. Throws
// InputError for a link of the input that matches nothing.
void check_links(const RelationJob& job, Relations& relations);

}  // namespace tvgraph
