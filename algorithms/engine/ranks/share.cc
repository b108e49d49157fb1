#include "algorithms/engine/ranks/share.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

// The order of a band's nodes in the halo: those of one owner together, rising. Bands start on a word of the BitSet.
class HaloOrder {
 public:
  HaloOrder(Node band_nodes, Node step)
      : step_(step), each_(divide_up(band_nodes, step)), span_(divide_up(each_ * step, 64) * 64) {}

  std::uint64_t start(std::size_t band) const { return band * span_; }
  std::uint64_t position(std::size_t band, Node column) const {
    return start(band) + (step_ == 1 ? column : column % step_ * each_ + column / step_);
  }
  Node column(std::uint64_t position) const {
    return static_cast<Node>(position % span_ % each_ * step_ + position % span_ / each_);
  }

 private:
  Node step_;
  std::uint64_t each_;
  std::uint64_t span_;
};

class Cutter {
 public:
  Cutter(const GraphReader& whole, const Ownership& ownership, Network& network, const Context& context)
      : whole_(whole),
        ownership_(ownership),
        network_(network),
        context_(context),
        rank_(network.rank()),
        band_nodes_(whole.info().band_nodes),
        order_(band_nodes_, ownership.step()),
        positions_(order_.start(divide_up(whole.info().nodes, band_nodes_))),
        needed_(positions_),
        word_starts_(positions_ / 64),
        share_{.graph = whole.info(), .part = {.first = ownership.first(rank_), .step = ownership.step()}} {
    const auto nodes = static_cast<Node>(whole.info().nodes);
    share_.graph.nodes = ownership.among(rank_, 0, nodes).count;
    for (unsigned rank = 0; rank < network.ranks(); ++rank) {
      share_.routes.push_back({BitSet(share_.graph.nodes)});
      share_.part.memory += share_.routes.back().sent.bytes();
    }
    const std::size_t memory = share_.part.memory + needed_.bytes() + word_starts_.bytes();
    if (2 * memory > context.workspace()) {
      throw UsageError(phrase("rank {} needs a {} of at least {} to split this graph", std::to_string(rank_),
                              option("memory"), format_bytes(Context::memory_for(2 * memory + kLeastMemory / 2))));
    }
    for (std::uint64_t first = 0; first < nodes; first += band_nodes_) {
      const auto count = static_cast<Node>(std::min<std::uint64_t>(band_nodes_, nodes - first));
      const bool own = ownership.step() == 1 && ownership.among(rank_, static_cast<Node>(first), count).count == count;
      share_.part.bands.push_back(own ? BandPlace{false, ownership.local(rank_, static_cast<Node>(first)), count}
                                      : BandPlace{true});
    }
  }

  Share cut(Database& scratch) && {
    for_own_stripes("finding the boundary", [&](const Stripe& stripe) { find_boundary(stripe); });
    place_halo();
    TableWriter blocks(scratch, Family::kAdjacency);
    share_.graph.adjacency_bytes = 0;
    for_own_stripes("copying this rank's share", [&](const Stripe& stripe) { copy(stripe, blocks); });
    share_.graph.edges = arcs_ / 2;
    share_.graph.adjacency = blocks.finish();
    share_.graph.layout = write_layout(scratch, layout_);
    return std::move(share_);
  }

 private:
  struct Piece {
    Group group;
    std::size_t lane;
    Node row;  // as this rank numbers it
  };

  template <class Visit>
  void for_own_stripes(std::string_view stage, const Visit& visit) {
    std::uint64_t done = 0;
    for (const Stripe& stripe : whole_.layout().stripes) {
      const Node own = ownership_.among(rank_, stripe.first, stripe.rows).count;
      if (own == 0) continue;
      network_.idle();  // to hear of another rank's failure
      visit(stripe);
      context_.progress({stage, "nodes", done += own, share_.graph.nodes});
    }
  }

  const std::vector<Piece>& own_pieces(const Stripe& stripe, const Run& run) {
    pieces_.clear();
    for (std::size_t first = 0; first < run.pieces; first += kGroupPieces) {
      const Group group = run.group(first);
      for (std::size_t lane = 0; lane < group.lanes; ++lane) {
        const Node row = stripe.first + group.row(lane);
        if (ownership_.owner(row) == rank_) pieces_.push_back({group, lane, ownership_.local(rank_, row)});
      }
    }
    return pieces_;
  }

  void find_boundary(const Stripe& stripe) {
    for (std::size_t i = stripe.first_block; i < stripe.first_block + stripe.blocks; ++i) {
      const Blob blob = whole_.block(i);
      for (std::string_view block = blob.bytes(); !block.empty();) {
        const Run run = take_run(block);
        if (!share_.part.bands[run.band].in_halo) continue;
        for (const Piece& piece : own_pieces(stripe, run)) {
          for (std::size_t step = 0; step < run.length; ++step) {
            const Node column = piece.group.column(piece.lane, step);
            const Node node = run.band * band_nodes_ + column;
            const unsigned owner = ownership_.owner(node);
            needed_.insert(order_.position(run.band, column));
            share_.routes[owner].sent.insert(owner == rank_ ? ownership_.local(rank_, node) : piece.row);
          }
        }
      }
    }
  }

  void place_halo() {
    Node next = 0;
    for (std::size_t band = 0; band < share_.part.bands.size(); ++band) {
      BandPlace& place = share_.part.bands[band];
      if (!place.in_halo) continue;
      place.first = next;
      needed_.for_each(order_.start(band), order_.start(band + 1), [&](std::uint64_t position) {
        if (needed_.below_in_word(position) == 0) word_starts_[position / 64] = static_cast<std::uint16_t>(place.nodes);
        const Node node = static_cast<Node>(band * band_nodes_) + order_.column(position);
        std::vector<Ownership::Range>& places = share_.routes[ownership_.owner(node)].places;
        if (places.empty() || places.back().first + places.back().count != next) places.push_back({next, 0});
        ++places.back().count;
        ++place.nodes;
        ++next;
      });
    }
    share_.part.halo_nodes = next;
  }

  std::uint16_t renumbered(std::size_t band, std::uint16_t column) const {
    if (!share_.part.bands[band].in_halo) return column;
    const std::uint64_t position = order_.position(band, column);
    return static_cast<std::uint16_t>(word_starts_[position / 64] + needed_.below_in_word(position));
  }

  void copy(const Stripe& stripe, TableWriter& blocks) {
    const Ownership::Range own = ownership_.among(rank_, stripe.first, stripe.rows);
    Stripe local{ownership_.local(rank_, own.first), own.count, static_cast<std::uint32_t>(layout_.blocks.size())};
    bool boundary = false;
    std::string out;
    for (std::size_t i = stripe.first_block; i < stripe.first_block + stripe.blocks; ++i) {
      const Blob blob = whole_.block(i);
      out.clear();
      for (std::string_view block = blob.bytes(); !block.empty();) {
        const Run run = take_run(block);
        const std::vector<Piece>& pieces = own_pieces(stripe, run);
        if (pieces.empty()) continue;
        arcs_ += pieces.size() * run.length;
        boundary |= share_.part.bands[run.band].in_halo;
        append_run(
            out, run, pieces, [&](const Piece& piece) { return static_cast<std::uint16_t>(piece.row - local.first); },
            [&](const Piece& piece, std::size_t step) {
              return renumbered(run.band, piece.group.column(piece.lane, step));
            },
            [](const Piece& piece, std::size_t step) { return piece.group.weight(piece.lane, step); });
      }
      if (out.empty()) continue;
      blocks.append(out);
      layout_.blocks.push_back(whole_.layout().blocks[i]);
      share_.graph.adjacency_bytes += layout_.blocks.back().bytes = static_cast<std::uint32_t>(out.size());
      ++local.blocks;
    }
    (boundary ? share_.part.boundary : share_.part.interior)
        .push_back(static_cast<std::uint32_t>(layout_.stripes.size()));
    layout_.stripes.push_back(local);
  }

  const GraphReader& whole_;
  const Ownership& ownership_;
  Network& network_;
  const Context& context_;
  unsigned rank_;
  Node band_nodes_;
  HaloOrder order_;
  std::uint64_t positions_;
  BitSet needed_;
  Buffer<std::uint16_t> word_starts_;  // how many of its band's needed nodes come before each word of needed_
  std::vector<Piece> pieces_;
  std::uint64_t arcs_ = 0;
  Layout layout_;
  Share share_;
};

}  // namespace

Share cut_share(const GraphReader& whole, const Ownership& ownership, Network& network, Database& scratch,
                const Context& context) {
  return Cutter(whole, ownership, network, context).cut(scratch);
}

}  // namespace tvgraph
