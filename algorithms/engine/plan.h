#pragma once

#include <cstddef>
#include <cstdint>

#include "algorithms/engine/state.h"
#include "storage/base/context.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {

// The most fields that a method holds at once. A row has `columns` numbers, and a scalar has one.
struct Footprint {
  std::size_t real_bytes = sizeof(float);
  std::size_t columns = 1;
  std::size_t gathered_rows = 0;  // fields that neighbours read
  std::size_t gathered_scalars = 0;
  std::size_t other_rows = 0;
  std::size_t other_scalars = 0;
  bool gathers_pairs = false;  // some gather reads an x of one column, and an s

  std::size_t reserved_bytes = 0;  // that the method holds outside its fields
  std::size_t sparse_columns = 0;  // that its rows stand for, if they are sparse

  Shape row() const { return Shape::of(real_bytes, columns); }
  // For one node.
  std::size_t gathered_bytes() const { return gathered_rows * row().row_bytes() + gathered_scalars * real_bytes; }
  std::size_t bytes() const { return gathered_bytes() + other_rows * row().row_bytes() + other_scalars * real_bytes; }
};

// The most room that a worker's StripeBatch gains from.
inline constexpr std::size_t kBatchBytes = 8 * kMiB;

// Whether there are several bands, each too large for a core's own cache.
inline bool gains_from_batches(const GraphInfo& graph, const Shape& shape) {
  return graph.nodes > graph.band_nodes && shape.row_bytes() > 8;
}

// Depends on nothing that the budget or the ranks can change, since checkpoints are written in such pages.
Node page_rows_of(const Layout& layout, const Footprint& footprint);

// How an engine divides its memory. No part of it changes a bit of any result.
struct Plan {
  Node page_rows = 0;
  Node widest_stripe = 0;
  std::size_t workers = 1;         // threads that work at once
  std::size_t scratch_bytes = 0;   // for sums, pages and windows
  std::size_t resident_bytes = 0;  // for fields, and adjacency in what they leave
  std::size_t gathered_bytes = 0;  // the part of that which is kept for gathered fields; 0 when they cannot fit
  std::size_t pair_bytes = 0;      // for Pairs; 0 when they do not fit, or would not pay
  bool halo_resident = true;
  std::size_t most_values_read_ahead = 0;

  static Plan make(const GraphReader& graph, const Footprint& footprint, std::size_t workspace, std::size_t threads,
                   std::uint64_t halo_nodes);
};

// The least workspaces for the engine's faster regimes.
struct MemoryEstimate {
  std::uint64_t state_in_memory = 0;
  std::uint64_t all_in_memory = 0;

  static MemoryEstimate of(const GraphReader& graph, const Footprint& footprint, std::size_t threads);
};

}  // namespace tvgraph
