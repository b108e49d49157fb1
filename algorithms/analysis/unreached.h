#pragma once

#include <cstdint>
#include <vector>

#include "storage/base/context.h"
#include "storage/store/result_table.h"
#include "storage/store/store.h"

namespace tvgraph {

// A component that no seed is in.
struct Island {
  std::uint64_t nodes = 0;
  Node hub = 0;  // its node with the most neighbours

  bool beats(const Island& other) const { return nodes != other.nodes ? nodes > other.nodes : hub < other.hub; }
};

struct Islands {
  std::uint64_t count = 0;
  std::uint64_t nodes = 0;
  std::vector<Island> largest;  // by falling size
};

// Groups the unreached nodes of `result`, within the context's memory, and keeps the `most` largest groups.
Islands find_islands(const Store& store, ResultReader& result, std::size_t most, const Context& context);

}  // namespace tvgraph
