#pragma once

#include <function/gds/gds.h>

#include <memory>
#include <string>
#include <vector>

#include "plugin/kuzu/src/node_ids.h"
#include "plugin/kuzu/src/request.h"
#include "plugin/kuzu/src/scan.h"

namespace tvgraph::cypher {

// The relationships of one table that lead from one table of nodes to another.
struct Relation {
  std::string name;  // the table's, with those two if it has several pairs
  kuzu::graph::GraphRelInfo info;
  const Table* from;
  const Table* to;
};

// A projected graph as the query's transaction sees it.
class Projection {
 public:
  Projection(kuzu::main::ClientContext& context, kuzu::function::GDSFuncSharedState& state, const Request& request);

  const std::vector<Table*>& tables() const { return tables_; }  // of nodes
  const std::vector<Relation>& relations() const { return relations_; }

  // In a kept store and in linked tables, nodes go by their primary keys: "key", or "Table:key" where there may be
  // several tables.
  const NodeIds& ids() const { return *ids_; }
  // Whether each id is a number that 64 bits hold.
  bool has_whole_ids() const { return has_whole_ids_; }

  // A property with an empty name is NULL.
  std::unique_ptr<Scan> scan(const Table& table, const std::vector<std::string>& properties) const;
  std::unique_ptr<Scan> scan(const Relation& relation, const std::vector<std::string>& properties) const;

 private:
  void find_relations();
  void read_keys(bool as_tables);

  kuzu::main::ClientContext& context_;
  kuzu::graph::Graph& graph_;
  const kuzu::common::NodeOffsetMaskMap* masks_;  // null without node filters
  std::vector<Table*> tables_;
  std::vector<Relation> relations_;
  NodeSet nodes_;  // Kuzu's DETACH DELETE can leave relationships to the deleted node behind
  std::unique_ptr<NodeIds> ids_;
  bool has_whole_ids_ = true;
};

}  // namespace tvgraph::cypher
