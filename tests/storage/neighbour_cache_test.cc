#include "storage/store/neighbour_cache.h"

#include <gtest/gtest.h>

#include "storage/store/dictionary.h"
#include "tests/storage/model.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

TEST(NeighbourCache, GivesEveryNeighbourWhateverItsMemory) {
  std::vector<Entry> entries = {{"lone", ""}};
  for (int i = 1; i < 200; ++i) {
    entries.push_back({"hub", std::to_string(i), i / 8.0});
    entries.push_back({std::to_string(i), std::to_string(i * 7 % 200)});
  }
  const Scratch scratch;
  Store store(scratch.path("db"), Access::kCreate);
  EdgeList source(entries);
  ingest(store, source, {}, Context({}),
         {.band_nodes = 16, .least_stripe_arcs = 24, .block_bytes = 64, .chunk_arcs = 21});
  Dictionary dictionary(store.database(), store.graph());

  for (const std::size_t memory : {1, 700, 1 << 20}) {  // less than a page; a hub over many pages; everything
    NeighbourCache cache(store.database(), store.graph(), memory);
    PlainGraph found;
    for (Node node = 0; node < store.graph().nodes; ++node) {
      auto& neighbours = found[std::string(dictionary.id(node))];
      for (std::uint64_t rank = 0; rank < cache.count(node); ++rank) {
        const NeighbourCache::Arc arc = cache.at(node, rank);
        EXPECT_TRUE(neighbours.emplace(dictionary.id(arc.to), arc.weight).second);
      }
    }
    EXPECT_TRUE(found == add_entries({}, entries)) << memory;
  }
}

}  // namespace
}  // namespace tvgraph::testing
