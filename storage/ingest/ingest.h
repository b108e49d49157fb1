#pragma once

#include <cstdint>

#include "storage/ingest/edge_source.h"
#include "storage/store/store.h"
#include "tvgraph/options.h"

namespace tvgraph {

// When many rows with no edges are joined to their nearest, unless the options say how. An append does it later.
enum class Joining { kNow, kLater };

// How the adjacency is cut up. Tests shrink it, to reach with small graphs what large ones reach.
struct Geometry {
  std::uint32_t band_nodes = 65536;  // a power of two
  std::uint64_t least_stripe_arcs = 8192;
  std::size_t block_bytes = 448 * kKiB;  // a block ends at the first chance after this
  std::size_t chunk_arcs = 49152;        // arcs sorted into runs together; under 65,536
};

// Reads a graph into `store`, within the context's memory whatever its size. Throws InputError for unusable input,
// StoreError when the disk fails, and Interrupted; the store is then as it was.
IngestSummary ingest(Store& store, EdgeSource& source, const IngestOptions& options, const Context& context,
                     const Geometry& geometry = {}, Joining joining = Joining::kNow);

}  // namespace tvgraph
