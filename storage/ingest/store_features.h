#pragma once

#include <optional>

#include "storage/ingest/feature_log.h"
#include "storage/store/catalog.h"

namespace tvgraph {

// Writes the log's rows by the numbers of `graph`, which has all their nodes, and the `old` rows that they do not
// replace. Throws InputError when a node has two rows that differ.
FeatureInfo store_features(Database& database, const GraphInfo& graph, const FeatureLog& log,
                           const std::optional<FeatureInfo>& old, const Context& context);

// Ids that are spelled in two ways make two nodes of one: one with the edges, and one with the features.
void warn_if_apart(const Database& database, const GraphInfo& graph, const FeatureInfo& features, const FeatureLog& log,
                   const Context& context);

}  // namespace tvgraph
