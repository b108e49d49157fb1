#pragma once

#include "storage/store/catalog.h"
#include "tvgraph/options.h"

namespace tvgraph {

// As callers see them: the relations, and then the tables that are only linked to.
std::vector<Relation> describe_relations(const Relations& relations);

}  // namespace tvgraph
