#pragma once

#include <string>
#include <vector>

#include "storage/store/dictionary.h"
#include "tests/algorithms/dense.h"
#include "tests/storage/faulty_disk.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {

// Several bands, stripes and blocks from a hundred nodes.
inline constexpr Geometry kSmallGeometry{
    .band_nodes = 32, .least_stripe_arcs = 150, .block_bytes = 256, .chunk_arcs = 200};

// A graph on the nodes "0", "1", ..., in a store of its own.
struct Stored {
  explicit Stored(std::vector<Entry> all, const Geometry& geometry = kSmallGeometry, bool direct_reads = false)
      : edges(std::move(all)), store(scratch.path("db"), Access::kCreate, {direct_reads, without_syncs().files}) {
    ingest(store, edges, {}, Context({}), geometry);
    Dictionary dictionary(store.database(), store.graph());
    while (place.size() < store.graph().nodes) place.push_back(dictionary.number(std::to_string(place.size())).value());
  }

  // In the store's numbering.
  Matrix weights() const { return weight_matrix(edges.entries, place); }

  Scratch scratch;
  EdgeList edges;
  Store store;
  std::vector<std::size_t> place;  // each id's number
};

}  // namespace tvgraph::testing
