#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "storage/ingest/ingest.h"
#include "storage/store/adjacency.h"
#include "storage/store/catalog.h"
#include "storage/store/column.h"

namespace tvgraph {

// An arc as a number that sorts in storage order: stripe, band, row within the stripe, column within the band, 16 bits
// each. A node's "address" is the key of the arc from itself to itself.
struct ArcKey {
  static constexpr std::uint64_t kRowBits = 0xFFFF'0000'FFFF'0000;

  static std::uint64_t address(Node node, const Layout& layout, Node band_nodes) {
    const std::uint64_t stripe = layout.stripe_of(node);
    return stripe << 48 | std::uint64_t{node / band_nodes} << 32 |
           std::uint64_t{node - layout.stripes[stripe].first} << 16 | node % band_nodes;
  }
  static std::uint64_t between(std::uint64_t from, std::uint64_t to) { return (from & kRowBits) | (to & ~kRowBits); }
};

// Encodes arcs as the blocks of adjacency.h, and measures each node's degree on the way.
class AdjacencyWriter {
 public:
  AdjacencyWriter(Database& database, Layout layout, const Geometry& geometry);

  // Keys must rise.
  void push(std::uint64_t key, float weight) {
    if (key >> 32 != tile_ || columns_.size() == geometry_.chunk_arcs) start_chunk(key >> 32);
    const auto row = static_cast<std::uint16_t>(key >> 16);
    if (segments_.empty() || segments_.back().row != row) {
      segments_.push_back({row, static_cast<std::uint16_t>(columns_.size())});
    }
    columns_.push_back(static_cast<std::uint16_t>(key));
    weights_.push_back(weight);
  }
  // Adds a run as it is. Tiles must not fall, here or in push(); a tile is stripe << 16 | band.
  void copy(std::uint64_t tile, const Run& run);
  // Everything but the dictionaries and the components.
  GraphInfo finish();

 private:
  // Arcs of one row, from `first` in the chunk.
  struct Piece {
    std::uint16_t row;
    std::uint16_t first;
  };

  void start_chunk(std::uint64_t tile);
  void encode_chunk();
  void note_band();
  void fill_groups();
  void order_lone_arcs();
  void encode_run(std::size_t length, const std::vector<Piece>& pieces, bool weighted);
  void end_block();
  void end_stripe();

  Database& database_;
  Layout layout_;
  Geometry geometry_;
  GraphInfo measures_;
  TableWriter blocks_;
  ColumnWriter<double> degree_column_;
  ColumnWriter<std::uint32_t> neighbour_column_;

  std::uint64_t tile_ = 0;
  std::size_t stripe_ = 0;
  std::vector<double> degrees_;
  std::vector<std::uint32_t> neighbours_;
  std::vector<Piece> segments_;
  std::vector<std::uint16_t> columns_;
  std::vector<float> weights_;
  std::vector<std::vector<Piece>> by_length_;
  std::string block_;
  BlockInfo block_info_;
};

}  // namespace tvgraph
