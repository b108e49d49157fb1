#include "plugin/kuzu/src/projection.h"

#include <catalog/catalog_entry/node_table_catalog_entry.h>
#include <fmt/format.h>
#include <graph/on_disk_graph.h>
#include <storage/storage_manager.h>
#include <transaction/transaction.h>

#include <limits>

#include "plugin/host/feature_rows.h"
#include "plugin/host/label_lists.h"
#include "plugin/kuzu/src/relationship_scan.h"
#include "plugin/kuzu/src/values.h"

namespace tvgraph::cypher {
namespace {

using kuzu::catalog::TableCatalogEntry;
using kuzu::common::LogicalTypeID;
using kuzu::common::nodeID_t;
using kuzu::common::ValueVector;
using kuzu::storage::TableScanSource;

// Empty for a node that is unlabelled: by NULL, the empty string, NaN, or a list of those. An empty list has no label.
std::string label_at(const ValueVector* values, std::uint32_t position) {
  if (values == nullptr) return "";
  if (element_type(values->dataType) == nullptr) return text_at(*values, position);
  const std::vector<std::string> labels = texts_at(*values, position);
  std::string list = labels.empty() ? host::kNoLabels : "";
  for (const std::string& label : labels) append_label(list, label);
  return list;
}

// The library checks this too, but could name neither the table nor the property.
double checked_weight(double weight, const TableCatalogEntry& table, const std::string& property) {
  if (weight >= 0 && weight <= std::numeric_limits<float>::max()) return weight;
  fail(fmt::format(
      "{}.{} holds {}; weights are similarities from 0 to 3.4e38 (filter the projection, or leave out weight)",
      table.getName(), property, weight));
}

class EdgeBuffer {
 public:
  EdgeBuffer(tvgraph_edge_sink* sink, const NodeIds& ids) : sink_(sink), ids_(ids), scratch_(2 * kEdges) {}

  void add(nodeID_t source, nodeID_t target, double weight) {
    const std::size_t i = edges_.size();
    edges_.push_back({text(ids_.id(source, scratch_[2 * i])), text(ids_.id(target, scratch_[2 * i + 1])), weight});
    __builtin_prefetch(edges_.back().target.data);  // keys lie all over the buffer pool
    if (edges_.size() == kEdges) flush();
  }

  void flush() {
    check(tvgraph_add_edges(sink_, edges_.data(), edges_.size()));
    edges_.clear();
  }

 private:
  static constexpr std::size_t kEdges = 1024;

  tvgraph_edge_sink* sink_;
  const NodeIds& ids_;
  std::vector<NodeIds::Scratch> scratch_;
  std::vector<tvgraph_edge> edges_;
};

std::vector<NodeSet::Table> sizes_of(const kuzu::graph::Graph& graph, const kuzu::main::ClientContext& context) {
  std::vector<NodeSet::Table> tables;
  for (const auto id : graph.getNodeTableIDs())
    tables.push_back({id, graph.getMaxOffset(context.getTransaction(), id)});
  return tables;
}

}  // namespace

Projection::Projection(kuzu::main::ClientContext& context, kuzu::function::GDSFuncSharedState& state, bool by_key)
    : context_(context),
      graph_(*state.graph),
      masks_(state.getGraphNodeMaskMap()),
      tables_(graph_.getGraphEntry()->getNodeEntries()),
      nodes_(sizes_of(graph_, context), *context.getMemoryManager()) {
  // Given the masks, Kuzu would filter only the relationships' targets; nodes_ does both ends.
  static_cast<kuzu::graph::OnDiskGraph&>(graph_).setNodeOffsetMask(nullptr);
  for (const TableCatalogEntry* table : tables_) {
    scan_nodes(*table, {}, [&](nodeID_t node, Values /*values*/, std::uint32_t /*position*/) { nodes_.add(node); });
  }
  ids_ = by_key ? read_keys() : ids_by_place(nodes_);
}

// Graph::scanVertices would give NULL as 0, and lose the nodes that follow a deleted one.
void Projection::scan_nodes(const TableCatalogEntry& table, const std::vector<std::string>& properties,
                            const Visit& visit) const {
  kuzu::transaction::Transaction* transaction = context_.getTransaction();
  const kuzu::common::table_id_t id = table.getTableID();
  auto& stored = context_.getStorageManager()->getTable(id)->cast<kuzu::storage::NodeTable>();
  const bool filtered = masks_ != nullptr && masks_->containsTableID(id);

  const auto chunk = std::make_shared<kuzu::common::DataChunkState>();
  ValueVector nodes(kuzu::common::LogicalType::INTERNAL_ID(), context_.getMemoryManager(), chunk);
  std::vector<std::unique_ptr<ValueVector>> vectors(properties.size());
  std::vector<const ValueVector*> values(properties.size());
  std::vector<ValueVector*> outputs;
  std::vector<kuzu::common::column_id_t> columns;
  for (std::size_t i = 0; i < properties.size(); ++i) {
    if (!table.containsProperty(properties[i])) continue;
    vectors[i] = std::make_unique<ValueVector>(table.getProperty(properties[i]).getType().copy(),
                                               context_.getMemoryManager(), chunk);
    outputs.push_back(vectors[i].get());
    columns.push_back(table.getColumnID(properties[i]));
  }
  kuzu::storage::NodeTableScanState scan(&nodes, outputs, chunk);
  scan.setToTable(transaction, &stored, columns);

  const auto scan_groups = [&](TableScanSource source, std::uint64_t groups) {
    for (std::uint64_t group = 0; group < groups; ++group) {
      scan.source = source;
      scan.nodeGroupIdx = group;
      stored.initScanState(transaction, scan);
      while (stored.scan(transaction, scan)) {
        if (context_.interrupted()) throw kuzu::common::InterruptException();
        chunk->getSelVector().forEach([&](std::uint64_t selected) {
          const auto position = static_cast<std::uint32_t>(selected);
          const auto node = nodes.getValue<nodeID_t>(position);
          if (filtered && !masks_->valid(node)) return;
          for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = vectors[i] && !vectors[i]->isNull(position) ? vectors[i].get() : nullptr;
          visit(node, values, position);
        });
      }
    }
  };
  scan_groups(TableScanSource::COMMITTED, stored.getNumCommittedNodeGroups());
  const std::uint64_t rows = stored.getNumTotalRows(transaction);
  if (rows == 0 || !transaction->isUnCommitted(id, rows - 1)) return;
  scan_groups(TableScanSource::UNCOMMITTED,
              transaction->getLocalRowIdx(id, rows - 1) / kuzu::common::StorageConfig::NODE_GROUP_SIZE + 1);
}

std::unique_ptr<NodeIds> Projection::read_keys() const {
  std::unique_ptr<GivenIds> ids = given_ids(nodes_, *context_.getMemoryManager());
  for (const TableCatalogEntry* table : tables_) {
    const std::string prefix = tables_.size() > 1 ? table->getName() + ':' : "";
    const std::string key = table->constCast<kuzu::catalog::NodeTableCatalogEntry>().getPrimaryKeyName();
    scan_nodes(*table, {key}, [&](nodeID_t node, Values keys, std::uint32_t position) {
      const std::string id = prefix + (keys[0] != nullptr ? text_of(*keys[0]->getAsValue(position)) : "");
      if (!ids->add(node, id))
        fail(fmt::format("two nodes would have the id \"{}\" in the store; leave out store", id));
    });
  }
  return ids;
}

bool Projection::has_seed(const std::string& property) const {
  bool found = false;
  for (const TableCatalogEntry* table : tables_) {
    scan_nodes(*table, {property}, [&](nodeID_t /*node*/, Values values, std::uint32_t position) {
      found = found || !label_at(values[0], position).empty();
    });
  }
  return found;
}

std::uint64_t Projection::write_graph(tvgraph_edge_sink* sink, const std::optional<std::string>& weight) const {
  std::uint64_t null_weights = 0;
  const std::string property = weight.value_or("");
  EdgeBuffer edges(sink, *ids_);
  for (const TableCatalogEntry* table : tables_) {
    for (const kuzu::graph::GraphRelInfo& info : graph_.getRelInfos(table->getTableID())) {
      const auto add = [&](nodeID_t source, nodeID_t target, const ValueVector* weights, std::uint32_t position) {
        null_weights += weight && weights == nullptr ? 1 : 0;
        if (weights == nullptr) return edges.add(source, target, 1);
        edges.add(source, target, checked_weight(number_at(*weights, position), *info.relGroupEntry, property));
      };
      scan_relationships(context_, graph_, info, property, nodes_, add);
    }
  }
  edges.flush();

  // After the edges, so that the nodes are met in the order in which the command line meets those of an export.
  NodeIds::Scratch scratch;
  for (const TableCatalogEntry* table : tables_) {
    scan_nodes(*table, {}, [&](nodeID_t node, Values /*values*/, std::uint32_t /*position*/) {
      const tvgraph_text id = text(ids_->id(node, scratch));
      check(tvgraph_add_nodes(sink, &id, 1));
    });
  }
  return null_weights;
}

void Projection::write_features(tvgraph_edge_sink* sink, const std::vector<std::string>& properties) const {
  FeatureRows rows(sink, properties);
  NodeIds::Scratch scratch;
  std::deque<std::string> texts;
  for (const TableCatalogEntry* table : tables_) {
    scan_nodes(*table, properties, [&](nodeID_t node, Values values, std::uint32_t position) {
      texts.clear();
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (values[i] == nullptr) continue;
        if (element_type(values[i]->dataType) == nullptr) {
          rows.set(i, cell_at(*values[i], position, texts));
          continue;
        }
        const auto list = values[i]->getValue<kuzu::common::list_entry_t>(position);
        auto place = static_cast<std::uint32_t>(list.offset);
        for (tvgraph_cell& item : rows.set_list(i, list.size))
          item = cell_at(*kuzu::common::ListVector::getDataVector(values[i]), place++, texts);
      }
      check(rows.send(ids_->id(node, scratch)));
    });
  }
  rows.finish();
}

void Projection::write_seeds(tvgraph_seed_sink* sink, const std::string& property, bool regress) const {
  NodeIds::Scratch scratch;
  for (const TableCatalogEntry* table : tables_) {
    scan_nodes(*table, {property}, [&](nodeID_t node, Values values, std::uint32_t position) {
      const std::string label = label_at(values[0], position);
      if (label.empty()) return;
      tvgraph_seed seed{text(ids_->id(node, scratch)), text(label)};
      if (regress && values[0]->dataType.getLogicalTypeID() == LogicalTypeID::BOOL)
        seed = {seed.node, {}, number_at(*values[0], position)};
      check(tvgraph_add_seeds(sink, &seed, 1));
    });
  }
}

}  // namespace tvgraph::cypher
