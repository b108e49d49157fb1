#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "plugin/kuzu/src/node_set.h"

namespace tvgraph::cypher {

// What a store calls Kuzu's nodes.
class NodeIds {
 public:
  using Scratch = std::array<char, 20>;

  virtual ~NodeIds() = default;

  // The view may be into `scratch`.
  virtual std::string_view id(kuzu::common::nodeID_t node, Scratch& scratch) const = 0;
  virtual kuzu::common::nodeID_t node(std::string_view id) const = 0;
};

// For a temporary store: a node's place, which takes no memory.
std::unique_ptr<NodeIds> ids_by_place(const NodeSet& nodes);

// For a store that is kept: ids that mean something outside the database. They are held in Kuzu's buffer pool, like the
// rows of the result.
class GivenIds : public NodeIds {
 public:
  // False when another node has the id.
  virtual bool add(kuzu::common::nodeID_t node, std::string_view id) = 0;
};
std::unique_ptr<GivenIds> given_ids(const NodeSet& nodes, kuzu::storage::MemoryManager& pool);

}  // namespace tvgraph::cypher
