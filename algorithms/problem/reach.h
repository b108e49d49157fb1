#pragma once

#include <cstdint>

#include "algorithms/problem/seeds.h"

namespace tvgraph {

// Which nodes share a component with a seed.
class Reach {
 public:
  Reach(const Store& store, const Seeds& seeds, const Context& context);

  // Yields a float for each node in order: the share of its component's nodes that are seeds. 0 means unreached.
  SpillReader seed_shares() const { return SpillReader(shares_); }
  std::uint64_t nodes() const { return nodes_; }
  // Over the reached nodes.
  double max_degree() const { return max_degree_; }
  double total_degree() const { return total_degree_; }

 private:
  Spill shares_;
  std::uint64_t nodes_ = 0;
  double max_degree_ = 0;
  double total_degree_ = 0;
};

}  // namespace tvgraph
