#include "plugin/kuzu/src/projection.h"

#include <catalog/catalog_entry/node_table_catalog_entry.h>
#include <fmt/format.h>
#include <graph/on_disk_graph.h>
#include <main/client_context.h>

#include <algorithm>

#include "plugin/kuzu/src/values.h"

namespace tvgraph::cypher {
namespace {

std::vector<NodeSet::Table> sizes_of(const kuzu::graph::Graph& graph, const kuzu::main::ClientContext& context) {
  std::vector<NodeSet::Table> tables;
  for (const auto id : graph.getNodeTableIDs())
    tables.push_back({id, graph.getMaxOffset(context.getTransaction(), id)});
  return tables;
}

}  // namespace

Projection::Projection(kuzu::main::ClientContext& context, kuzu::function::GDSFuncSharedState& state,
                       const Request& request)
    : context_(context),
      graph_(*state.graph),
      masks_(state.getGraphNodeMaskMap()),
      tables_(graph_.getGraphEntry()->getNodeEntries()),
      nodes_(sizes_of(graph_, context), *context.getMemoryManager()),
      ids_(ids_by_place(nodes_)) {
  // Given the masks, Kuzu would filter only the relationships' targets; nodes_ does both ends.
  static_cast<kuzu::graph::OnDiskGraph&>(graph_).setNodeOffsetMask(nullptr);
  for (const Table* table : tables_) {
    for (const auto rows = scan(*table, {}); rows->next();) nodes_.add(rows->node);
  }
  find_relations();
  if (request.store || request.as_tables) read_keys(request.as_tables);
}

std::unique_ptr<Scan> Projection::scan(const Table& table, const std::vector<std::string>& properties) const {
  return scan_nodes(context_, table, properties, masks_);
}

std::unique_ptr<Scan> Projection::scan(const Relation& relation, const std::vector<std::string>& properties) const {
  return scan_relationships(context_, graph_, relation.info, properties, nodes_);
}

void Projection::find_relations() {
  for (const Table* from : tables_) {
    for (const kuzu::graph::GraphRelInfo& info : graph_.getRelInfos(from->getTableID())) {
      const auto to = std::find_if(tables_.begin(), tables_.end(),
                                   [&](const Table* table) { return table->getTableID() == info.dstTableID; });
      relations_.push_back({info.relGroupEntry->getName(), info, from, *to});
    }
  }
  for (Relation& relation : relations_) {
    const auto shares_table = [&](const Relation& other) {
      return other.info.relGroupEntry == relation.info.relGroupEntry;
    };
    if (std::count_if(relations_.begin(), relations_.end(), shares_table) > 1)
      relation.name += fmt::format(" from {} to {}", relation.from->getName(), relation.to->getName());
  }
}

void Projection::read_keys(bool as_tables) {
  const bool with_table = as_tables || tables_.size() > 1;
  std::unique_ptr<GivenIds> ids = given_ids(nodes_, *context_.getMemoryManager());
  for (const Table* table : tables_) {
    const std::string prefix = with_table ? table->getName() + ':' : "";
    const Property key{table, table->constCast<kuzu::catalog::NodeTableCatalogEntry>().getPrimaryKeyName()};
    has_whole_ids_ = !with_table && column_for("", key.type()).type == TableColumn::Type::kWhole;
    for (const auto rows = scan(*table, {key.name}); rows->next();) {
      const std::string id =
          prefix + (rows->values(0) != nullptr ? text_of(*rows->values(0)->getAsValue(rows->position)) : "");
      if (id.size() == prefix.size() && (id.empty() || as_tables))
        fail(fmt::format("a node has an empty {}, which cannot be its id; filter it out of the projection",
                         key.title()));
      if (!ids->add(rows->node, id))
        fail(fmt::format("two nodes would have the id \"{}\" in the store; leave out store", id));
    }
  }
  ids_ = std::move(ids);
}

}  // namespace tvgraph::cypher
