#pragma once

#include <cstdint>
#include <vector>

#include "storage/base/context.h"
#include "storage/store/result_table.h"
#include "storage/store/store.h"

namespace tvgraph {

inline constexpr std::size_t kMostSuggestions = 10000;

struct Suggestion {
  Node node = 0;
  std::uint64_t unreached = 0;  // the nodes of its component, when that has no seed
};

// The `count` nodes whose labels would improve `result` most, the best first; fewer when no others lack a label. Takes
// a few passes over the graph, within the context's memory. `among` has the rising nodes to choose from, if not all.
std::vector<Suggestion> suggest(const Store& store, ResultReader& result, std::size_t count,
                                const std::optional<std::vector<Node>>& among, const Context& context);

}  // namespace tvgraph
