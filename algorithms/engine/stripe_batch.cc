#include "algorithms/engine/stripe_batch.h"

#include <algorithm>
#include <cstring>

namespace tvgraph {
namespace {

StripeBatch::Sums carve_sums(const GatherStep& step, std::size_t stripe, std::size_t rows, Carver& carver) {
  const Shape& shape = step.x->shape();
  return {stripe, carver.take(rows, gives_row(step.kind) ? shape.row_bytes() : 0),
          carver.take(rows, gives_number(step.kind) ? shape.one_per_slice().row_bytes() : 0)};
}

}  // namespace

std::size_t StripeBatch::bytes(const GatherStep& step, std::size_t rows) {
  Carver measure;
  carve_sums(step, 0, rows, measure);
  return measure.used();
}

StripeBatch::StripeBatch(const GatherStep& step, const KernelView& whole, const BlockCache& blocks,
                         std::span<char> room, Grace& grace)
    : step_(step),
      whole_(whole),
      blocks_(blocks),
      layout_(blocks.graph().layout()),
      kernel_(step.kernel()),
      room_(room),
      grace_(grace) {}

std::span<const StripeBatch::Sums> StripeBatch::gather(BlockFeed& feed, std::size_t most) {
  carver_ = Carver(room_.data());
  sums_.clear();
  tiles_.clear();
  std::optional<std::size_t> stripe = feed.next_stripe();
  if (most < 2 || 2 * bytes_to_hold(stripe.value()) > room_.size()) {
    const Sums& sums = add_sums(stripe.value());
    while (const std::optional<std::string_view> block = feed.next_block()) add_arcs(sums, *block);
    return sums_;
  }
  while (stripe && carver_.used() + bytes_to_hold(*stripe) <= room_.size()) {
    hold(*stripe, feed);
    stripe = sums_.size() < most ? feed.next_stripe() : std::nullopt;
  }
  std::ranges::stable_sort(tiles_, {}, &Tile::band);
  for (const Tile& tile : tiles_) add_arcs(sums_[tile.place], tile.runs);
  return sums_;
}

std::size_t StripeBatch::bytes_to_hold(std::size_t stripe) const {
  const Stripe& each = layout_.stripes[stripe];
  Carver measure;
  carve_sums(step_, stripe, each.rows, measure);
  for (std::size_t block = each.first_block; block < each.first_block + each.blocks; ++block)
    measure.take(blocks_.keeps(block) ? 0 : 1, layout_.blocks[block].bytes);
  return measure.used();
}

const StripeBatch::Sums& StripeBatch::add_sums(std::size_t stripe) {
  const std::size_t start = carver_.used();
  sums_.push_back(carve_sums(step_, stripe, layout_.stripes[stripe].rows, carver_));
  std::memset(room_.data() + start, 0, carver_.used() - start);
  return sums_.back();
}

void StripeBatch::hold(std::size_t stripe, BlockFeed& feed) {
  add_sums(stripe);
  for (std::size_t block = layout_.stripes[stripe].first_block; auto runs = feed.next_block(); ++block) {
    grace_.check();
    if (!blocks_.keeps(block)) {
      char* const copy = carver_.take(1, runs->size()).data;
      runs = {copy, runs->copy(copy, runs->size())};
    }
    while (!runs->empty()) {
      const std::string_view start = *runs;
      const std::uint16_t band = take_run(*runs).band;
      while (!runs->empty() && load<RunHeader>(runs->data()).band == band) take_run(*runs);
      tiles_.push_back({band, sums_.size() - 1, start.substr(0, start.size() - runs->size())});
    }
  }
}

void StripeBatch::add_arcs(const Sums& sums, std::string_view runs) const {
  grace_.check();
  const Shape& shape = step_.x->shape();
  const Node first = layout_.stripes[sums.stripe].first;
  KernelView view = whole_;
  view.own_s = whole_.own_s.from(first);
  for (std::size_t slice = 0; slice < shape.slices; ++slice) {
    view.x_offset = slice * shape.slice_bytes();
    view.own_x.data = whole_.own_x.from(first).data + view.x_offset;
    view.rows = {sums.rows.data + view.x_offset, sums.rows.stride};
    view.numbers = {sums.numbers.data + slice * shape.real_bytes, sums.numbers.stride};
    kernel_(runs, view);
  }
}

}  // namespace tvgraph
