#pragma once

#include "algorithms/relations/relation_view.h"
#include "storage/base/context.h"
#include "storage/base/spill.h"

namespace tvgraph {

// From a node to those at another end of its rows.
struct Hop {
  friend auto operator<=>(const Hop&, const Hop&) = default;

  Walk walk;
  std::size_t to = 0;
};

// A row of floats for every node, in order.
struct NodeRows {
  Spill values;
  std::size_t columns = 0;
};

// Gathers over one view of a relation, whatever the rows' times.
struct WalkGather {
  // For each node, the weighted mean of the rows that the hop leads to; 0 with none. Values count up to a size of
  // 1,000. Neither the memory nor the threads change a bit of it.
  NodeRows mean(Hop hop, const NodeRows& rows) const;

  const Database& database;
  const Relations& relations;
  std::uint64_t nodes;
  const Context& context;
  std::size_t memory;
  std::function<void()> poll;  // throws Interrupted
};

}  // namespace tvgraph
