#include "plugin/kuzu/src/node_ids.h"

#include <charconv>
#include <memory_resource>
#include <unordered_map>

namespace tvgraph::cypher {
namespace {

using kuzu::common::nodeID_t;

class IdsByPlace : public NodeIds {
 public:
  explicit IdsByPlace(const NodeSet& nodes) : nodes_(nodes) {}

  std::string_view id(nodeID_t node, Scratch& scratch) const override {
    return {scratch.data(), std::to_chars(scratch.begin(), scratch.end(), nodes_.place(node)).ptr};
  }

  nodeID_t node(std::string_view id) const override {
    std::uint64_t place = ~std::uint64_t{0};
    std::from_chars(id.begin(), id.end(), place);
    return nodes_.node(place);
  }

 private:
  const NodeSet& nodes_;
};

// Memory that counts against Kuzu's buffer pool, and is all freed at the end.
class PoolMemory : public std::pmr::memory_resource {
 public:
  explicit PoolMemory(kuzu::storage::MemoryManager& pool) : pool_(pool) {}

 private:
  void* do_allocate(std::size_t bytes, std::size_t /*alignment*/) override {
    return buffers_.emplace_back(pool_.allocateBuffer(false, bytes))->getData();
  }
  void do_deallocate(void* /*block*/, std::size_t /*bytes*/, std::size_t /*alignment*/) override {}
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  kuzu::storage::MemoryManager& pool_;
  std::vector<std::unique_ptr<kuzu::storage::MemoryBuffer>> buffers_;
};

class PooledIds : public GivenIds {
 public:
  PooledIds(const NodeSet& nodes, kuzu::storage::MemoryManager& pool)
      : nodes_(nodes), pool_(pool), arena_(&pool_), ids_(nodes.places(), &arena_), by_id_(nodes.places(), &arena_) {}

  bool add(nodeID_t node, std::string_view id) override {
    const std::uint64_t place = nodes_.place(node);
    auto* copy = static_cast<char*>(arena_.allocate(id.size(), 1));
    ids_[place] = {copy, id.copy(copy, id.size())};
    return by_id_.emplace(ids_[place], place).second;
  }

  std::string_view id(nodeID_t node, Scratch& /*scratch*/) const override { return ids_[nodes_.place(node)]; }

  nodeID_t node(std::string_view id) const override {
    const auto found = by_id_.find(id);
    return nodes_.node(found != by_id_.end() ? found->second : ids_.size());
  }

 private:
  const NodeSet& nodes_;
  PoolMemory pool_;
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::vector<std::string_view> ids_;
  std::pmr::unordered_map<std::string_view, std::uint64_t> by_id_;
};

}  // namespace

std::unique_ptr<NodeIds> ids_by_place(const NodeSet& nodes) { return std::make_unique<IdsByPlace>(nodes); }

std::unique_ptr<GivenIds> given_ids(const NodeSet& nodes, kuzu::storage::MemoryManager& pool) {
  return std::make_unique<PooledIds>(nodes, pool);
}

}  // namespace tvgraph::cypher
