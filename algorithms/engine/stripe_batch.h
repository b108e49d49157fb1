#pragma once

#include <span>
#include <vector>

#include "algorithms/engine/block_feed.h"
#include "algorithms/engine/carver.h"
#include "algorithms/engine/grace.h"
#include "algorithms/engine/pass.h"

namespace tvgraph {

// One thread's gather over several stripes at once. A band of wide rows must come from the main memory for each stripe
// that reads it, so their arcs are summed band by band. Each row's arcs keep their order, and so the sums their bits.
class StripeBatch {
 public:
  struct Sums {
    std::size_t stripe;
    Strided rows;
    Strided numbers;
  };

  // Of the sums of that many rows.
  static std::size_t bytes(const GatherStep& step, std::size_t rows);

  // `whole` has the first slice of every node's own values. `room` starts on a cache line, and must hold the sums of
  // any one stripe.
  StripeBatch(const GatherStep& step, const KernelView& whole, const BlockCache& blocks, std::span<char> room,
              Grace& grace);

  // Of the feed's next stripe, which it must have, and of as many more as fit: `most` in all. Valid until the next
  // call.
  std::span<const Sums> gather(BlockFeed& feed, std::size_t most);

 private:
  // A stripe's runs in one band.
  struct Tile {
    std::uint16_t band;
    std::size_t place;  // in sums_
    std::string_view runs;
  };

  std::size_t bytes_to_hold(std::size_t stripe) const;
  const Sums& add_sums(std::size_t stripe);
  void hold(std::size_t stripe, BlockFeed& feed);
  void add_arcs(const Sums& sums, std::string_view runs) const;

  const GatherStep& step_;
  const KernelView& whole_;
  const BlockCache& blocks_;
  const Layout& layout_;
  Kernel kernel_;
  std::span<char> room_;
  Grace& grace_;
  Carver carver_;
  std::vector<Sums> sums_;
  std::vector<Tile> tiles_;
};

}  // namespace tvgraph
