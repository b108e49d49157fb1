#pragma once

#include <cstdint>
#include <vector>

#include "storage/ingest/edge_log.h"
#include "storage/ingest/ingest.h"
#include "storage/store/adjacency.h"

namespace tvgraph {

struct Numbering {
  std::uint64_t nodes = 0;
  Table id_to_number;
  Table number_to_id;
  Layout layout;                  // its stripes have no blocks yet
  std::uint64_t fingerprint = 0;  // of the ids, in order
  Spill numbers;                  // a Node for each provisional number, in order
};

// Gives every id among `sightings` its final number, writes both dictionaries, and cuts the rows into stripes.
//
// Where hubs hold much of the graph, nodes are numbered by falling degree, which keeps the values that are read most
// in the cache. Elsewhere (grids, roads, clusters) they keep the order that they came in, which is where such a graph's
// locality lies. The first `kept` provisional numbers are final already. Each node will get `unseen_arcs` arcs that no
// sighting counts.
Numbering number_nodes(Database& database, RecordSorter& sightings, std::uint64_t kept, const Geometry& geometry,
                       const Context& context, std::uint64_t unseen_arcs = 0);

// The same for a few sightings, among which the `old` graph's nodes are not, though their provisional numbers start
// after them. New nodes come last, in order of appearance. The old stripes stay, and so do the dictionaries if no id is
// new.
Numbering extend_numbering(Database& database, const GraphInfo& old, RecordSorter& sightings, const Geometry& geometry,
                           const Context& context);

}  // namespace tvgraph
