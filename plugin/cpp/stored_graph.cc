#include <fmt/format.h>

#include "plugin/core/resources.h"
#include "plugin/core/store_handle.h"
#include "storage/store/dictionary.h"
#include "storage/store/neighbour_cache.h"

namespace tvgraph {

struct StoredGraph::Impl {
  explicit Impl(const StoreHandle& owner)
      : snapshot(owner.snapshot()),
        info(snapshot.store.graph()),
        dictionary(snapshot.store.database(), info),
        neighbours(snapshot.store.database(), info, limits_for(owner.resources, owner.path).workspace / 2) {}

  Node checked(std::uint64_t node) const {
    if (node >= info.nodes) throw UsageError(fmt::format("there is no node {} in a graph of {}", node, info.nodes));
    return static_cast<Node>(node);
  }

  Snapshot snapshot;
  GraphInfo info;
  Dictionary dictionary;
  NeighbourCache neighbours;
};

StoredGraph GraphStore::graph() const { return StoredGraph(std::make_unique<StoredGraph::Impl>(*impl_)); }

StoredGraph::StoredGraph(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
StoredGraph::StoredGraph(StoredGraph&&) noexcept = default;
StoredGraph& StoredGraph::operator=(StoredGraph&&) noexcept = default;
StoredGraph::~StoredGraph() = default;

std::uint64_t StoredGraph::node_count() const { return impl_->info.nodes; }
std::uint64_t StoredGraph::edge_count() const { return impl_->info.edges; }

std::string StoredGraph::id(std::uint64_t node) const {
  return std::string(impl_->dictionary.id(impl_->checked(node)));
}

std::optional<std::uint64_t> StoredGraph::find(std::string_view id) const { return impl_->dictionary.number(id); }

std::uint64_t StoredGraph::neighbour_count(std::uint64_t node) const {
  return impl_->neighbours.count(impl_->checked(node));
}

StoredGraph::Neighbour StoredGraph::neighbour(std::uint64_t node, std::uint64_t rank) const {
  if (rank >= neighbour_count(node)) throw UsageError(fmt::format("node {} has no neighbour of rank {}", node, rank));
  const NeighbourCache::Arc arc = impl_->neighbours.at(static_cast<Node>(node), rank);
  return {arc.to, arc.weight};
}

}  // namespace tvgraph
