#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "storage/base/buffer.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {

// The adjacency blocks that stay in memory. Every pass reads all blocks in the same order, which defeats any policy of
// eviction; so a fixed set is kept, spread evenly, to leave the disk something to do at all times.
class BlockCache {
 public:
  BlockCache(const GraphReader& graph, std::size_t workers);

  const GraphReader& graph() const { return graph_; }
  std::size_t bytes() const { return memory_.bytes(); }
  // Forgets what it held. Blocks enter as they are first read.
  void resize(std::size_t bytes);
  // Whether no block needs reading.
  bool complete() const { return filled_ == graph_.layout().blocks.size(); }
  bool has(std::size_t block) const { return slots_[block].filled; }
  // Whether it has the block, or will once that is read.
  bool keeps(std::size_t block) const { return slots_[block].data != nullptr; }
  // As TableScan's, into the next of that worker's rooms.
  TableScan::Extent announce(std::size_t worker, std::size_t turn, std::size_t first, std::size_t& end);
  // The block's bytes, in the cache or else in `holder`. Two threads must not ask for one block at once.
  std::string_view get(std::size_t block, const TableScan::Extent& extent, Blob& holder);

 private:
  struct Slot {
    char* data = nullptr;  // null for a block that is not kept
    bool filled = false;
  };

  const GraphReader& graph_;
  std::unique_ptr<TableScan> scan_;
  std::size_t room_bytes_;
  Buffer<char> rooms_;  // for direct reads
  Buffer<char> memory_;
  std::vector<Slot> slots_;
  std::atomic<std::size_t> filled_ = 0;
};

// Stripes to be shared among threads, and the bands of them that are wanted.
struct Sweep {
  std::span<const std::uint32_t> stripes;
  std::size_t first_band = 0;
  std::size_t end_band = ~std::size_t{0};
  std::atomic<std::size_t> taken = 0;

  std::optional<std::size_t> take() {
    const std::size_t index = taken++;
    return index < stripes.size() ? std::optional<std::size_t>(stripes[index]) : std::nullopt;
  }
  std::size_t left() const { return stripes.size() - std::min<std::size_t>(taken, stripes.size()); }
  bool wants(const BlockInfo& block) const { return block.last_band >= first_band && block.first_band < end_band; }
};

// One thread's share of a sweep. Blocks that come from the disk are asked for well before their turn.
class BlockFeed {
 public:
  // The most memory that a feed holds.
  static std::size_t bytes(const GraphReader& graph);

  BlockFeed(BlockCache& cache, Sweep& sweep, std::size_t worker) : cache_(cache), sweep_(sweep), worker_(worker) {}

  // Each stripe's blocks must be taken before the next stripe is.
  std::optional<std::size_t> next_stripe();
  // Valid until the next call.
  std::optional<std::string_view> next_block();

 private:
  // Consecutive blocks of a stripe: all in the cache, or all in one read. A stripe has at least one, maybe empty.
  struct Stretch {
    std::size_t stripe = 0;
    std::size_t next = 0;
    std::size_t end = 0;
    bool ends_stripe = false;
    TableScan::Extent extent;
  };

  void look_ahead();
  void skip_unwanted();

  BlockCache& cache_;
  Sweep& sweep_;
  std::size_t worker_;
  std::size_t reads_ = 0;
  // The last stripe that was taken from the sweep, and its blocks that are not yet in a stretch.
  std::size_t stripe_ = 0;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
  std::deque<Stretch> stretches_;
  Blob holder_;  // last, since it may point into an extent
};

}  // namespace tvgraph
