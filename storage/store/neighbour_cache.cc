#include "storage/store/neighbour_cache.h"

#include "storage/store/column.h"

namespace tvgraph {
namespace {

// Stripes are numbered in 16 bits. Part 0 is the index.
std::uint64_t key_of(std::size_t stripe, std::uint64_t part) { return part << 16 | stripe; }

}  // namespace

NeighbourCache::NeighbourCache(const Database& database, const GraphInfo& graph, std::size_t memory)
    : database_(database),
      graph_(database, graph),
      memory_(memory),
      page_arcs_(std::max<std::size_t>(memory / 8 / sizeof(Arc), 1)) {}

std::uint64_t NeighbourCache::count(Node node) {
  const std::size_t stripe = graph_.layout().stripe_of(node);
  const Node row = node - graph_.layout().stripes[stripe].first;
  const std::vector<std::uint64_t>& index = starts(stripe);
  return index[row + 1] - index[row];
}

NeighbourCache::Arc NeighbourCache::at(Node node, std::uint64_t rank) {
  const std::size_t stripe = graph_.layout().stripe_of(node);
  const std::uint64_t place = starts(stripe)[node - graph_.layout().stripes[stripe].first] + rank;
  return arcs(stripe, place / page_arcs_)[place % page_arcs_];
}

const std::vector<std::uint64_t>& NeighbourCache::starts(std::size_t stripe) {
  Page made{key_of(stripe, 0)};
  if (const Page* held = find(made.key)) return held->starts;
  const Stripe& rows = graph_.layout().stripes[stripe];
  ColumnReader<std::uint32_t> counts(database_, graph_.info().neighbours);
  made.starts.resize(rows.rows + 1);
  for (Node row = 0; row < rows.rows; ++row) made.starts[row + 1] = made.starts[row] + counts[rows.first + row];
  return keep(std::move(made)).starts;
}

const std::vector<NeighbourCache::Arc>& NeighbourCache::arcs(std::size_t stripe, std::uint64_t page) {
  Page made{key_of(stripe, page + 1)};
  if (const Page* held = find(made.key)) return held->arcs;
  const Stripe& rows = graph_.layout().stripes[stripe];
  std::vector<std::uint64_t> next = starts(stripe);
  const std::uint64_t first = page * page_arcs_;
  made.arcs.resize(std::min(page_arcs_, next.back() - first));
  graph_.for_each_arc(rows, [&](Node row, Node column, float weight) {
    const std::uint64_t place = next[row - rows.first]++;
    if (place >= first && place - first < made.arcs.size()) made.arcs[place - first] = {column, weight};
  });
  return keep(std::move(made)).arcs;
}

const NeighbourCache::Page* NeighbourCache::find(std::uint64_t key) {
  const auto found = by_key_.find(key);
  if (found == by_key_.end()) return nullptr;
  pages_.splice(pages_.begin(), pages_, found->second);
  return &pages_.front();
}

const NeighbourCache::Page& NeighbourCache::keep(Page page) {
  for (; !pages_.empty() && held_ + page.bytes() > memory_; pages_.pop_back()) {
    held_ -= pages_.back().bytes();
    by_key_.erase(pages_.back().key);
  }
  pages_.push_front(std::move(page));
  held_ += pages_.front().bytes();
  by_key_[pages_.front().key] = pages_.begin();
  return pages_.front();
}

}  // namespace tvgraph
