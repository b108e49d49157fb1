#pragma once

#include <function/gds/gds.h>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "plugin/kuzu/src/handles.h"
#include "plugin/kuzu/src/node_ids.h"

namespace tvgraph::cypher {

// A projected graph as the query's transaction sees it, streamed into tvgraph.
class Projection {
 public:
  // With `by_key`, nodes go by their primary keys: "key", or "Table:key" when the graph has several node tables.
  Projection(kuzu::main::ClientContext& context, kuzu::function::GDSFuncSharedState& state, bool by_key);

  const NodeIds& ids() const { return *ids_; }
  bool has_seed(const std::string& property) const;
  // Returns how many relationships had a NULL weight, and so weigh 1.
  std::uint64_t write_graph(tvgraph_edge_sink* sink, const std::optional<std::string>& weight) const;
  // These two throw BadValue.
  void write_features(tvgraph_edge_sink* sink, const std::vector<std::string>& properties) const;
  void write_seeds(tvgraph_seed_sink* sink, const std::string& property, bool regress) const;

 private:
  // The vector of each property that was asked for; null for NULL.
  using Values = std::span<const kuzu::common::ValueVector* const>;
  // Gets a node, and its position in the vectors.
  using Visit = std::function<void(kuzu::common::nodeID_t, Values, std::uint32_t)>;

  // A property that the table lacks is NULL.
  void scan_nodes(const kuzu::catalog::TableCatalogEntry& table, const std::vector<std::string>& properties,
                  const Visit& visit) const;
  std::unique_ptr<NodeIds> read_keys() const;

  kuzu::main::ClientContext& context_;
  kuzu::graph::Graph& graph_;
  const kuzu::common::NodeOffsetMaskMap* masks_;  // null without node filters
  std::vector<kuzu::catalog::TableCatalogEntry*> tables_;
  NodeSet nodes_;  // Kuzu's DETACH DELETE can leave relationships to the deleted node behind
  std::unique_ptr<NodeIds> ids_;
};

}  // namespace tvgraph::cypher
