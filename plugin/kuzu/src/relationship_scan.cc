// Graph::scanFwd, as Kuzu 0.11.3 sets it up, has three faults:
//  - It seeks once for each node, which costs many times what reading the relationships does.
//  - It reads a node's uncommitted relationships through the selection that its committed ones left behind.
//  - A filter that gives one answer for a whole chunk, such as `true`, leaves a stale selection too.
// The host exports no other way to scan a table, so this file, alone built without access control, adjusts the state
// behind that call.
#include <expression_evaluator/expression_evaluator.h>
#include <graph/on_disk_graph.h>

#include "plugin/kuzu/src/scan.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::DEFAULT_VECTOR_CAPACITY;
using kuzu::common::StorageConfig;
using kuzu::common::ValueVector;

// Fills `sources` with the nodes that are in the set among a vector's worth from `first`, and returns how many.
std::uint32_t gather(ValueVector& sources, NodeSet::NodeId first, const NodeSet& nodes) {
  std::uint32_t count = 0;
  for (NodeSet::NodeId node = first; node.offset < first.offset + DEFAULT_VECTOR_CAPACITY; ++node.offset) {
    if (nodes.contains(node)) sources.setValue(count++, node);
  }
  sources.state->setToUnflat();
  sources.state->getSelVectorUnsafe().setToUnfiltered(count);
  return count;
}

std::uint32_t first_selected(const ValueVector& vector) {
  return static_cast<std::uint32_t>(vector.state->getSelVector()[0]);
}

bool holds(const ValueVector& answers, std::uint32_t position) {
  if (answers.state->isFlat()) position = first_selected(answers);
  return !answers.isNull(position) && answers.getValue<bool>(position);
}

// It reads the committed relationships first, and then the others.
class RelationshipScan final : public Scan {
 public:
  RelationshipScan(kuzu::main::ClientContext& context, kuzu::graph::Graph& graph,
                   const kuzu::graph::GraphRelInfo& table, std::vector<std::string> properties, const NodeSet& nodes)
      : context_(context),
        graph_(graph),
        table_(table),
        properties_(std::move(properties)),
        nodes_(nodes),
        end_(graph.getMaxOffset(context.getTransaction(), table.srcTableID)),
        sources_(kuzu::common::LogicalType::INTERNAL_ID(), context.getMemoryManager(),
                 std::make_shared<kuzu::common::DataChunkState>()) {
    start();
  }

  bool next() override {
    do {
      while (next_ == selected_) {
        if (!read_chunk()) return false;
      }
      position = static_cast<std::uint32_t>(state_->outState->getSelVector()[next_++]);
      target = state_->outputVectors[0]->getValue<NodeSet::NodeId>(position);
    } while (!nodes_.contains(target) || (filter_ && !holds(*filter_->resultVector, position)));
    return true;
  }

 private:
  void start() {
    std::vector<std::string> read = properties_;
    std::erase(read, "");
    filter_.reset();
    cursor_ = graph_.prepareRelScan(*table_.relGroupEntry, table_.relTableID, table_.dstTableID, read);
    auto& all = static_cast<kuzu::graph::OnDiskGraphNbrScanState&>(*cursor_);
    state_ = all.directedIterators.front().tableScanState.get();
    filter_ = std::move(all.relPredicateEvaluator);
    if (committed_ && state_->localTableScanState) state_->localTableScanState->localRelTable = nullptr;
    state_->randomLookup = false;
    state_->nodeIDVector = &sources_;
    vectors_.clear();
    std::size_t output = 0;  // the first has the targets
    for (const std::string& property : properties_)
      vectors_.push_back(property.empty() ? nullptr : state_->outputVectors[++output]);
    next_source_ = committed_ || state_->localTableScanState ? 0 : end_;
  }

  // False when no sources are left.
  bool seek() {
    for (;;) {
      if (next_source_ >= end_) {
        if (!std::exchange(committed_, false)) return false;
        start();
        continue;
      }
      const NodeSet::NodeId first{std::exchange(next_source_, next_source_ + DEFAULT_VECTOR_CAPACITY),
                                  table_.srcTableID};
      if (gather(sources_, first, nodes_) == 0) continue;
      // Told that it is in this node group already, the scan keeps the one that it has, which is none.
      if (!committed_) state_->nodeGroupIdx = first.offset >> StorageConfig::NODE_GROUP_SIZE_LOG2;
      graph_.scanFwd(first, *cursor_);
      return true;
    }
  }

  bool read_chunk() {
    while (!sought_ || !cursor_->next()) {
      if (context_.interrupted()) throw kuzu::common::InterruptException();
      sought_ = seek();
      if (!sought_) return false;
    }
    if (filter_) filter_->evaluate();
    node = sources_.getValue<NodeSet::NodeId>(first_selected(sources_));
    next_ = 0;
    selected_ = state_->outState->getSelVector().getSelSize();
    return true;
  }

  kuzu::main::ClientContext& context_;
  kuzu::graph::Graph& graph_;
  kuzu::graph::GraphRelInfo table_;
  std::vector<std::string> properties_;
  const NodeSet& nodes_;
  std::uint64_t end_;  // of the sources' offsets
  ValueVector sources_;
  std::unique_ptr<kuzu::graph::NbrScanState> cursor_;
  kuzu::storage::RelTableScanState* state_ = nullptr;
  std::unique_ptr<kuzu::evaluator::ExpressionEvaluator> filter_;
  bool committed_ = true;
  bool sought_ = false;
  std::uint64_t next_source_ = 0;
  std::uint64_t next_ = 0;  // in the chunk's selection
  std::uint64_t selected_ = 0;
};

}  // namespace

std::unique_ptr<Scan> scan_relationships(kuzu::main::ClientContext& context, kuzu::graph::Graph& graph,
                                         const kuzu::graph::GraphRelInfo& table,
                                         const std::vector<std::string>& properties, const NodeSet& nodes) {
  return std::make_unique<RelationshipScan>(context, graph, table, properties, nodes);
}

}  // namespace tvgraph::cypher
