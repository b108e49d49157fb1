#pragma once

#include <optional>
#include <string_view>

#include "storage/store/store.h"

namespace tvgraph {

// What a result is learned on: the graph, and the features if it uses them. It writes a table, not yet committed.
Origin record_origin(Database& database, const GraphInfo& graph, const std::optional<FeatureInfo>& features);

// Of a node's stored features, as Origin::row_hashes has it.
std::uint32_t hash_of_row(std::optional<std::string_view> encoded);

}  // namespace tvgraph
