#pragma once

#include <algorithm>
#include <vector>

#include "algorithms/engine/ranks/network.h"
#include "storage/store/adjacency.h"

namespace tvgraph {

// Which rank computes which node. Rank r has the nodes first(r), first(r) + step(), ... that are below its end.
class Ownership {
 public:
  // Some of a rank's nodes.
  struct Range {
    Node first = 0;
    Node count = 0;
  };

  Ownership(const Layout& layout, Split split, unsigned ranks);

  Node step() const { return step_; }
  Node first(unsigned rank) const { return step_ == 1 ? bounds_[rank] : rank; }

  unsigned owner(Node node) const {
    if (step_ > 1) return node % step_;
    return static_cast<unsigned>(std::upper_bound(bounds_.begin(), bounds_.end(), node) - bounds_.begin() - 1);
  }
  // The number that its owner, `rank`, knows a node by.
  Node local(unsigned rank, Node node) const { return step_ == 1 ? node - bounds_[rank] : node / step_; }
  // Those among `count` nodes from `first`.
  Range among(unsigned rank, Node first, Node count) const;

 private:
  Node step_;
  std::vector<Node> bounds_;  // when step_ is 1: where each rank's nodes begin, and where the last rank's end
};

}  // namespace tvgraph
