#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "storage/base/bytes.h"

// The stored form of the adjacency matrix, which docs/internals/storage.md draws.
//
// Columns are cut into bands of at most 65,536 nodes, and rows into stripes that lie within one band and hold about
// equally many arcs. So an arc needs 16 bits for each end, and the state that a stripe touches in one band fits a
// core's cache. A row's arcs in one band are cut into pieces, and pieces of one length make a run. A run is stored in
// groups of eight pieces side by side, one for each vector lane.
namespace tvgraph {

using Node = std::uint32_t;

// Stripes are numbered in 16 bits.
inline constexpr std::uint64_t kMostNodes = 4'000'000'000;
inline constexpr std::size_t kGroupPieces = 8;

// Whole runs of one stripe, by rising band: the unit of reading.
struct BlockInfo {
  std::uint32_t bytes = 0;
  std::uint16_t first_band = 0;
  std::uint16_t last_band = 0;
};

struct Stripe {
  Node first = 0;
  Node rows = 0;
  std::uint32_t first_block = 0;
  std::uint32_t blocks = 0;

  Node end() const { return first + rows; }
};

struct Layout {
  std::vector<Stripe> stripes;  // they cover every node, in order
  std::vector<BlockInfo> blocks;

  std::size_t stripe_of(Node node) const {
    const auto starts_after = [](Node wanted, const Stripe& stripe) { return wanted < stripe.first; };
    return std::upper_bound(stripes.begin(), stripes.end(), node, starts_after) - stripes.begin() - 1;
  }
};

struct RunHeader {
  std::uint16_t band = 0;
  std::uint16_t length = 0;  // arcs a piece
  std::uint16_t pieces = 0;
  std::uint16_t weighted = 0;  // 0 when every weight is 1, and none is stored
};

// Up to kGroupPieces pieces. Arc `step` of piece `lane` is element step * lanes + lane of columns() and weights().
struct Group {
  const char* bytes;
  std::size_t lanes;
  std::size_t length;

  const char* rows() const { return bytes; }                              // std::uint16_t, within the stripe
  const char* columns() const { return rows() + 2 * lanes; }              // std::uint16_t, within the band
  const char* weights() const { return columns() + 2 * lanes * length; }  // float

  std::uint16_t row(std::size_t lane) const { return load<std::uint16_t>(rows(), lane); }
  std::uint16_t column(std::size_t lane, std::size_t step) const {
    return load<std::uint16_t>(columns(), step * lanes + lane);
  }
  float weight(std::size_t lane, std::size_t step) const { return load<float>(weights(), step * lanes + lane); }
};

struct Run : RunHeader {
  const char* body = nullptr;

  std::size_t piece_bytes() const { return 2 + std::size_t{length} * (weighted != 0 ? 6 : 2); }
  // The group that starts at `piece`, a multiple of kGroupPieces.
  Group group(std::size_t piece) const {
    return {body + piece * piece_bytes(), std::min(kGroupPieces, pieces - piece), length};
  }
};

// Removes the first run from `block`.
inline Run take_run(std::string_view& block) {
  const auto header = take<RunHeader>(block);
  const Run run{header, block.data()};
  block.remove_prefix(run.pieces * run.piece_bytes());
  return run;
}

// Adds a run of `pieces` to `block`, with the band, length and weightedness of `like`. The functions give a piece's
// row, and the column and weight of each of its steps.
template <class Pieces, class Row, class Column, class Weight>
void append_run(std::string& block, const RunHeader& like, const Pieces& pieces, const Row& row, const Column& column,
                const Weight& weight) {
  const RunHeader header{like.band, like.length, static_cast<std::uint16_t>(pieces.size()), like.weighted};
  const std::size_t start = block.append(bytes_of(header)).size();
  block.resize(start + pieces.size() * Run{header}.piece_bytes());
  char* out = block.data() + start;
  const auto put = [&out](auto value) { out += bytes_of(value).copy(out, sizeof value); };
  for (std::size_t first = 0; first < pieces.size(); first += kGroupPieces) {
    const std::size_t end = std::min(first + kGroupPieces, pieces.size());
    const auto interleave = [&](const auto& value) {
      for (std::size_t step = 0; step < header.length; ++step) {
        for (std::size_t i = first; i < end; ++i) put(value(pieces[i], step));
      }
    };
    for (std::size_t i = first; i < end; ++i) put(std::uint16_t{row(pieces[i])});
    interleave(column);
    if (header.weighted != 0) interleave(weight);
  }
}

// Calls visit(row, column, weight) for each arc of a block of `stripe`.
template <class Visit>
void for_each_arc(std::string_view block, const Stripe& stripe, Node band_nodes, const Visit& visit) {
  while (!block.empty()) {
    const Run run = take_run(block);
    const Node band_first = run.band * band_nodes;
    for (std::size_t piece = 0; piece < run.pieces; piece += kGroupPieces) {
      const Group group = run.group(piece);
      for (std::size_t lane = 0; lane < group.lanes; ++lane) {
        const Node row = stripe.first + group.row(lane);
        for (std::size_t step = 0; step < group.length; ++step) {
          visit(row, band_first + group.column(lane, step), run.weighted != 0 ? group.weight(lane, step) : 1.0F);
        }
      }
    }
  }
}

}  // namespace tvgraph
