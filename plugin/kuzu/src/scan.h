#pragma once

#include <graph/graph.h>

#include <memory>
#include <string>
#include <vector>

#include "plugin/kuzu/src/node_set.h"

namespace tvgraph::cypher {

// Steps through the rows of one table that the query's transaction sees, uncommitted ones too.
class Scan {
 public:
  virtual ~Scan() = default;

  // Goes to the next row, or returns false. Throws when the query is interrupted.
  virtual bool next() = 0;

  // The vector that has this row's value of the i-th property that was asked for, at `position`. Null for NULL.
  const kuzu::common::ValueVector* values(std::size_t i) const {
    return vectors_[i] != nullptr && !vectors_[i]->isNull(position) ? vectors_[i] : nullptr;
  }

  NodeSet::NodeId node{};  // or a relationship's source
  NodeSet::NodeId target{};
  std::uint32_t position = 0;

 protected:
  std::vector<const kuzu::common::ValueVector*> vectors_;
};

// In both of these, a property with an empty name is NULL. `masks` is null where no filter applies.
std::unique_ptr<Scan> scan_nodes(kuzu::main::ClientContext& context, const kuzu::catalog::TableCatalogEntry& table,
                                 const std::vector<std::string>& properties,
                                 const kuzu::common::NodeOffsetMaskMap* masks);
// Those that pass the projection's filter and have both ends in `nodes`.
std::unique_ptr<Scan> scan_relationships(kuzu::main::ClientContext& context, kuzu::graph::Graph& graph,
                                         const kuzu::graph::GraphRelInfo& table,
                                         const std::vector<std::string>& properties, const NodeSet& nodes);

}  // namespace tvgraph::cypher
