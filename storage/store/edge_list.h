#pragma once

#include <functional>
#include <string_view>

#include "storage/base/context.h"
#include "storage/store/adjacency.h"
#include "storage/store/store.h"

namespace tvgraph {

// Up to 60,000 bytes that stand for a node, such as its id; valid until the next call. Nodes are asked for by rising
// number, twice over.
using DescribeNode = std::function<std::string_view(Node)>;
using DescribedEdgeSink = std::function<void(std::string_view source, std::string_view target, float weight)>;

// Sends `sink` each edge once, with its ends described, within the context's memory whatever the graph's size. The
// source is the end with the lower number, and edges come by source and then by target.
void list_edges(const Store& store, const Context& context, const DescribeNode& describe,
                const DescribedEdgeSink& sink);

}  // namespace tvgraph
