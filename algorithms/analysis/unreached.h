#pragma once

#include <cstdint>
#include <vector>

#include "storage/base/context.h"
#include "storage/store/result_table.h"
#include "storage/store/store.h"

namespace tvgraph {

// A component that no seed is in.
struct UnreachedComponent {
  std::uint64_t nodes = 0;
  Node hub = 0;  // its node with the most neighbours

  bool beats(const UnreachedComponent& other) const {
    return nodes != other.nodes ? nodes > other.nodes : hub < other.hub;
  }
};

struct Unreached {
  std::uint64_t count = 0;
  std::uint64_t nodes = 0;
  std::vector<UnreachedComponent> largest;  // by falling size
};

// Groups the unreached nodes of `result`, within the context's memory, and keeps the `most` largest groups.
Unreached find_unreached(const Store& store, ResultReader& result, std::size_t most, const Context& context,
                         const std::function<bool(Node)>& counts = nullptr);

}  // namespace tvgraph
