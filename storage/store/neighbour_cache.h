#pragma once

#include <cstdint>
#include <list>
#include <unordered_map>
#include <vector>

#include "storage/store/graph_reader.h"

namespace tvgraph {

// Random access to a node's neighbours, which the stored adjacency scatters over its stripe. Each stripe's arcs are
// put in order of rows and cut into pages, so a hub may span several, and the pages used last are kept within `memory`
// bytes. A miss reads one stripe. For one thread.
class NeighbourCache {
 public:
  struct Arc {
    Node to;
    float weight;
  };

  NeighbourCache(const Database& database, const GraphInfo& graph, std::size_t memory);

  std::uint64_t count(Node node);
  // rank < count(node)
  Arc at(Node node, std::uint64_t rank);

 private:
  // Either a stripe's index or some of its arcs.
  struct Page {
    std::uint64_t key;
    std::vector<std::uint64_t> starts;  // of each row among the stripe's arcs, and the end of the last
    std::vector<Arc> arcs;

    std::size_t bytes() const { return starts.size() * sizeof(starts[0]) + arcs.size() * sizeof(Arc); }
  };

  // Each is valid until the next call of either.
  const std::vector<std::uint64_t>& starts(std::size_t stripe);
  const std::vector<Arc>& arcs(std::size_t stripe, std::uint64_t page);
  const Page* find(std::uint64_t key);
  const Page& keep(Page page);

  const Database& database_;
  GraphReader graph_;
  std::size_t memory_;
  std::uint64_t page_arcs_;
  std::size_t held_ = 0;
  std::list<Page> pages_;  // the last used first
  std::unordered_map<std::uint64_t, std::list<Page>::iterator> by_key_;
};

}  // namespace tvgraph
