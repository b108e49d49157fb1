#include "algorithms/engine/block_feed.h"

#include <algorithm>

#include "storage/base/context.h"

namespace tvgraph {
namespace {

// One is computed on while the others arrive.
constexpr std::size_t kStretchesHeld = 3;
constexpr std::size_t kStretchBlocks = 4;

std::size_t largest_block(const Layout& layout) {
  std::size_t largest = 0;
  for (const BlockInfo& block : layout.blocks) largest = std::max<std::size_t>(largest, block.bytes);
  return largest;
}

// Few and large reads cost the least, and a huge page is pinned and sent to the disk in one piece.
std::size_t extent_bytes(const Layout& layout) {
  constexpr std::size_t kHugePage = 2 * kMiB;
  const std::size_t stretch = kStretchBlocks * largest_block(layout);
  return stretch >= kHugePage / 8 ? kHugePage : stretch + TableScan::kMargin;
}

}  // namespace

BlockCache::BlockCache(const GraphReader& graph, std::size_t workers)
    : graph_(graph),
      scan_(graph.scan()),
      room_bytes_(extent_bytes(graph.layout())),
      rooms_(graph.reads_directly() ? workers * kStretchesHeld * room_bytes_ : 0) {}

TableScan::Extent BlockCache::announce(std::size_t worker, std::size_t turn, std::size_t first, std::size_t& end) {
  const std::size_t room = graph_.reads_directly() ? worker * kStretchesHeld + turn % kStretchesHeld : 0;
  return scan_->announce(first, end, rooms_.data() + room * room_bytes_, room_bytes_);
}

void BlockCache::resize(std::size_t bytes) {
  const Layout& layout = graph_.layout();
  bytes = std::min<std::uint64_t>(bytes, graph_.info().adjacency_bytes);
  const double share = static_cast<double>(bytes) / static_cast<double>(graph_.info().adjacency_bytes);
  memory_ = {};
  memory_ = Buffer<char>(bytes);
  slots_.assign(layout.blocks.size(), {});
  filled_ = 0;
  std::size_t passed = 0;
  std::size_t used = 0;
  // A stretch is kept whole or not at all, so that what is left makes long reads.
  for (const Stripe& stripe : layout.stripes) {
    for (std::size_t done = 0; done < stripe.blocks; done += kStretchBlocks) {
      const std::size_t first = stripe.first_block + done;
      const std::size_t end = first + std::min(kStretchBlocks, stripe.blocks - done);
      std::size_t size = 0;
      for (std::size_t i = first; i < end; ++i) size += layout.blocks[i].bytes;
      passed += size;
      if (used + size > std::min(bytes, static_cast<std::size_t>(share * static_cast<double>(passed)))) continue;
      for (std::size_t i = first; i < end; used += layout.blocks[i++].bytes) slots_[i].data = memory_.data() + used;
    }
  }
}

std::string_view BlockCache::get(std::size_t block, const TableScan::Extent& extent, Blob& holder) {
  Slot& slot = slots_[block];
  const std::size_t bytes = graph_.layout().blocks[block].bytes;
  if (slot.data == nullptr) return (holder = graph_.block(block, *scan_, extent)).bytes();
  if (!slot.filled) {
    graph_.block(block, *scan_, extent).bytes().copy(slot.data, bytes);
    slot.filled = true;
    ++filled_;
  }
  return {slot.data, bytes};
}

std::size_t BlockFeed::bytes(const GraphReader& graph) {
  const std::size_t largest = largest_block(graph.layout());
  const std::size_t block = largest >= kLeastSlotted ? std::max(largest, kBlockSlot) : largest;
  if (!graph.reads_directly()) return block;
  const std::size_t extent = extent_bytes(graph.layout());
  return kStretchesHeld * extent + std::max(block, std::min(extent, kBlockSlot));
}

void BlockFeed::skip_unwanted() {
  while (next_ < end_ && !sweep_.wants(cache_.graph().layout().blocks[next_])) ++next_;
}

void BlockFeed::look_ahead() {
  const Layout& layout = cache_.graph().layout();
  // With nothing to read, taking stripes early would only share them out less evenly.
  while (stretches_.size() < (cache_.complete() ? 1 : kStretchesHeld)) {
    if (next_ == end_) {
      const std::optional<std::size_t> stripe = sweep_.take();
      if (!stripe) return;
      stripe_ = *stripe;
      next_ = layout.stripes[stripe_].first_block;
      end_ = next_ + layout.stripes[stripe_].blocks;
      skip_unwanted();
    }
    Stretch stretch{stripe_, next_, next_};
    while (stretch.end < end_ && sweep_.wants(layout.blocks[stretch.end]) &&
           cache_.has(stretch.end) == cache_.has(next_)) {
      ++stretch.end;
    }
    if (next_ < end_ && !cache_.has(next_)) stretch.extent = cache_.announce(worker_, reads_++, next_, stretch.end);
    next_ = stretch.end;
    skip_unwanted();
    stretch.ends_stripe = next_ == end_;
    stretches_.push_back(std::move(stretch));
  }
}

std::optional<std::size_t> BlockFeed::next_stripe() {
  look_ahead();
  return stretches_.empty() ? std::nullopt : std::optional(stretches_.front().stripe);
}

std::optional<std::string_view> BlockFeed::next_block() {
  holder_ = {};
  while (stretches_.front().next == stretches_.front().end) {
    const bool ends_stripe = stretches_.front().ends_stripe;
    stretches_.pop_front();
    if (!cache_.complete() || !ends_stripe) look_ahead();
    if (ends_stripe) return std::nullopt;
  }
  Stretch& stretch = stretches_.front();
  return cache_.get(stretch.next++, stretch.extent, holder_);
}

}  // namespace tvgraph
