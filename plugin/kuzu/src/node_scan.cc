// Graph::scanVertices would give NULL as 0, and lose the nodes that follow a deleted one, so this reads the table
// itself.
#include <catalog/catalog_entry/table_catalog_entry.h>
#include <common/mask.h>
#include <main/client_context.h>
#include <storage/storage_manager.h>
#include <storage/table/node_table.h>
#include <transaction/transaction.h>

#include "plugin/kuzu/src/scan.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::ValueVector;
using kuzu::storage::TableScanSource;

class NodeScan final : public Scan {
 public:
  NodeScan(kuzu::main::ClientContext& context, const kuzu::catalog::TableCatalogEntry& table,
           const std::vector<std::string>& properties, const kuzu::common::NodeOffsetMaskMap* masks)
      : context_(context),
        transaction_(context.getTransaction()),
        stored_(context.getStorageManager()->getTable(table.getTableID())->cast<kuzu::storage::NodeTable>()),
        masks_(masks != nullptr && masks->containsTableID(table.getTableID()) ? masks : nullptr),
        nodes_(kuzu::common::LogicalType::INTERNAL_ID(), context.getMemoryManager(), chunk_),
        committed_groups_(stored_.getNumCommittedNodeGroups()),
        groups_(committed_groups_ + uncommitted_groups()) {
    std::vector<ValueVector*> outputs;
    std::vector<kuzu::common::column_id_t> columns;
    for (const std::string& property : properties) {
      vectors_.emplace_back();
      if (property.empty()) continue;
      owned_.push_back(std::make_unique<ValueVector>(table.getProperty(property).getType().copy(),
                                                     context.getMemoryManager(), chunk_));
      vectors_.back() = outputs.emplace_back(owned_.back().get());
      columns.push_back(table.getColumnID(property));
    }
    state_ = std::make_unique<kuzu::storage::NodeTableScanState>(&nodes_, outputs, chunk_);
    state_->setToTable(transaction_, &stored_, columns);
  }

  bool next() override {
    do {
      while (next_ == selected_) {
        if (!read_chunk()) return false;
      }
      position = static_cast<std::uint32_t>(chunk_->getSelVector()[next_++]);
      node = nodes_.getValue<NodeSet::NodeId>(position);
    } while (masks_ != nullptr && !masks_->valid(node));
    return true;
  }

 private:
  std::uint64_t uncommitted_groups() const {
    const std::uint64_t rows = stored_.getNumTotalRows(transaction_);
    if (rows == 0 || !transaction_->isUnCommitted(stored_.getTableID(), rows - 1)) return 0;
    return transaction_->getLocalRowIdx(stored_.getTableID(), rows - 1) / kuzu::common::StorageConfig::NODE_GROUP_SIZE +
           1;
  }

  bool read_chunk() {
    if (context_.interrupted()) throw kuzu::common::InterruptException();
    while (begun_groups_ == 0 || !stored_.scan(transaction_, *state_)) {
      if (begun_groups_ == groups_) return false;
      const bool committed = begun_groups_ < committed_groups_;
      state_->source = committed ? TableScanSource::COMMITTED : TableScanSource::UNCOMMITTED;
      state_->nodeGroupIdx = begun_groups_++ - (committed ? 0 : committed_groups_);
      stored_.initScanState(transaction_, *state_);
    }
    next_ = 0;
    selected_ = chunk_->getSelVector().getSelSize();
    return true;
  }

  kuzu::main::ClientContext& context_;
  kuzu::transaction::Transaction* transaction_;
  kuzu::storage::NodeTable& stored_;
  const kuzu::common::NodeOffsetMaskMap* masks_;
  std::shared_ptr<kuzu::common::DataChunkState> chunk_ = std::make_shared<kuzu::common::DataChunkState>();
  ValueVector nodes_;
  std::vector<std::unique_ptr<ValueVector>> owned_;
  std::unique_ptr<kuzu::storage::NodeTableScanState> state_;
  std::uint64_t committed_groups_;
  std::uint64_t groups_;
  std::uint64_t begun_groups_ = 0;
  std::uint64_t next_ = 0;  // in the chunk's selection
  std::uint64_t selected_ = 0;
};

}  // namespace

std::unique_ptr<Scan> scan_nodes(kuzu::main::ClientContext& context, const kuzu::catalog::TableCatalogEntry& table,
                                 const std::vector<std::string>& properties,
                                 const kuzu::common::NodeOffsetMaskMap* masks) {
  return std::make_unique<NodeScan>(context, table, properties, masks);
}

}  // namespace tvgraph::cypher
