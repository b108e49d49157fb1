#pragma once

#include <optional>

#include "storage/base/context.h"
#include "storage/base/spill.h"
#include "storage/store/adjacency.h"
#include "storage/store/catalog.h"

namespace tvgraph {

inline constexpr std::uint32_t kUsualNeighbours = 10;
inline constexpr std::uint32_t kMostNeighbours = 200;

// Joins each node that has features to its nearest, within the context's memory. The search is exact for small inputs.
// The edges depend on neither the memory nor the threads.
class NeighbourGraph {
 public:
  struct Edge {
    Node from;
    Node to;
    float weight;  // two nodes that choose each other have two edges, whose weights add up
  };

  // Without `cosine`, the metric suits the features.
  NeighbourGraph(const Database& database, const FeatureInfo& features, std::uint64_t nodes, std::uint32_t count,
                 std::optional<bool> cosine, const Context& context);

  SpillReader edges() const { return SpillReader(edges_); }

  NeighbourRule rule;
  double recall = 1;  // on a sample

 private:
  Spill edges_;
};

}  // namespace tvgraph
