#include "storage/ingest/adjacency_writer.h"

#include <xxhash.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "storage/store/graph_reader.h"

namespace tvgraph {
namespace {

// A row is cut into long pieces, then medium ones, then what is left. Few lengths keep most groups full, and long
// pieces spread the cost of a row over many arcs.
constexpr std::size_t kLongPiece = 256;
constexpr std::size_t kMediumPiece = 32;

std::size_t piece_length(std::size_t arcs) { return arcs >= kLongPiece ? kLongPiece : std::min(arcs, kMediumPiece); }

}  // namespace

AdjacencyWriter::AdjacencyWriter(Database& database, Layout layout, const Geometry& geometry)
    : database_(database),
      layout_(std::move(layout)),
      geometry_(geometry),
      measures_{.min_weight = std::numeric_limits<double>::infinity(), .max_weight = 0},
      blocks_(database, Family::kAdjacency),
      degree_column_(database),
      neighbour_column_(database),
      degrees_(geometry.band_nodes),
      neighbours_(geometry.band_nodes),
      by_length_(kLongPiece + 1) {}

void AdjacencyWriter::start_chunk(std::uint64_t tile) {
  encode_chunk();
  while (stripe_ < tile >> 16) end_stripe();
  tile_ = tile;
}

void AdjacencyWriter::encode_chunk() {
  if (columns_.empty()) return;
  float lightest = weights_[0];
  float heaviest = weights_[0];
  for (const float weight : weights_) {
    lightest = std::min(lightest, weight);
    heaviest = std::max(heaviest, weight);
  }
  measures_.min_weight = std::min<double>(measures_.min_weight, lightest);
  measures_.max_weight = std::max<double>(measures_.max_weight, heaviest);
  const bool weighted = lightest != 1 || heaviest != 1;

  for (std::size_t i = 0; i < segments_.size(); ++i) {
    const std::uint16_t row = segments_[i].row;
    const std::size_t end = i + 1 < segments_.size() ? segments_[i + 1].first : columns_.size();
    std::size_t first = segments_[i].first;
    neighbours_[row] += static_cast<std::uint32_t>(end - first);
    degrees_[row] += weighted ? std::accumulate(weights_.data() + first, weights_.data() + end, 0.0)
                              : static_cast<double>(end - first);
    for (; first < end; first += piece_length(end - first)) {
      by_length_[piece_length(end - first)].push_back({row, static_cast<std::uint16_t>(first)});
    }
  }

  fill_groups();
  order_lone_arcs();

  note_band();
  for (std::size_t length = 1; length < by_length_.size(); ++length) {
    if (!by_length_[length].empty()) encode_run(length, by_length_[length], weighted);
    by_length_[length].clear();
  }
  if (block_.size() >= geometry_.block_bytes) end_block();
  segments_.clear();
  columns_.clear();
  weights_.clear();
}

void AdjacencyWriter::note_band() {
  block_info_.last_band = static_cast<std::uint16_t>(tile_);
  if (block_.empty()) block_info_.first_band = block_info_.last_band;
}

void AdjacencyWriter::copy(std::uint64_t tile, const Run& run) {
  start_chunk(tile);
  note_band();
  block_.append(bytes_of<RunHeader>(run)).append(run.body, run.pieces * run.piece_bytes());
  const auto note_weight = [&](double weight) {
    measures_.min_weight = std::min(measures_.min_weight, weight);
    measures_.max_weight = std::max(measures_.max_weight, weight);
    return weight;
  };
  if (run.weighted == 0) note_weight(1);
  for (std::size_t piece = 0; piece < run.pieces; piece += kGroupPieces) {
    const Group group = run.group(piece);
    for (std::size_t lane = 0; lane < group.lanes; ++lane) {
      double weights = run.weighted == 0 ? run.length : 0;
      for (std::size_t step = 0; run.weighted != 0 && step < run.length; ++step)
        weights += note_weight(group.weight(lane, step));
      neighbours_[group.row(lane)] += run.length;
      degrees_[group.row(lane)] += weights;
    }
  }
  if (block_.size() >= geometry_.block_bytes) end_block();
}

// A group that lacks pieces cannot be summed across vector lanes, so its pieces are halved to fill shorter groups.
void AdjacencyWriter::fill_groups() {
  for (std::size_t length = kLongPiece; length > 1; --length) {
    const std::size_t half = length / 2;
    for (std::vector<Piece>& pieces = by_length_[length]; pieces.size() % kGroupPieces != 0; pieces.pop_back()) {
      const Piece piece = pieces.back();
      by_length_[half].push_back(piece);
      by_length_[length - half].push_back({piece.row, static_cast<std::uint16_t>(piece.first + half)});
    }
  }
}

// The pieces of one arc come first in a pass. Taken by rising column, they bring the band into the core's cache as a
// stream and not a miss at a time.
void AdjacencyWriter::order_lone_arcs() {
  constexpr std::size_t kNodesPerLine = 16;
  std::vector<Piece>& lone = by_length_[1];
  const std::size_t lines = divide_up(geometry_.band_nodes, kNodesPerLine);
  if (lone.size() < lines) return;
  const auto line_of = [&](const Piece& piece) { return columns_[piece.first] / kNodesPerLine; };
  std::vector<std::uint32_t> starts(lines + 1);
  for (const Piece& piece : lone) ++starts[line_of(piece) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Piece> ordered(lone.size());
  for (const Piece& piece : lone) ordered[starts[line_of(piece)]++] = piece;
  lone = std::move(ordered);
}

void AdjacencyWriter::encode_run(std::size_t length, const std::vector<Piece>& pieces, bool weighted) {
  const RunHeader like{block_info_.last_band, static_cast<std::uint16_t>(length), 0,
                       static_cast<std::uint16_t>(weighted)};
  append_run(
      block_, like, pieces, [](const Piece& piece) { return piece.row; },
      [columns = columns_.data()](const Piece& piece, std::size_t step) { return columns[piece.first + step]; },
      [weights = weights_.data()](const Piece& piece, std::size_t step) { return weights[piece.first + step]; });
}

void AdjacencyWriter::end_block() {
  if (block_.empty()) return;
  blocks_.append(block_);
  measures_.fingerprint = XXH3_64bits_withSeed(block_.data(), block_.size(), measures_.fingerprint);
  block_info_.bytes = static_cast<std::uint32_t>(block_.size());
  layout_.blocks.push_back(block_info_);
  ++layout_.stripes[stripe_].blocks;
  measures_.adjacency_bytes += block_.size();
  block_.clear();
}

void AdjacencyWriter::end_stripe() {
  end_block();
  Stripe& stripe = layout_.stripes[stripe_++];
  stripe.first_block = static_cast<std::uint32_t>(layout_.blocks.size() - stripe.blocks);
  for (std::size_t row = 0; row < stripe.rows; ++row) {
    const double degree = std::exchange(degrees_[row], 0);
    const std::uint32_t neighbours = std::exchange(neighbours_[row], 0);
    degree_column_.push(degree);
    neighbour_column_.push(neighbours);
    measures_.edges += neighbours;
    measures_.total_degree += degree;
    measures_.max_degree = std::max(measures_.max_degree, degree);
    measures_.max_neighbours = std::max<std::uint64_t>(measures_.max_neighbours, neighbours);
  }
}

GraphInfo AdjacencyWriter::finish() {
  start_chunk(layout_.stripes.size() << 16);
  GraphInfo info = measures_;
  info.nodes = layout_.stripes.back().end();
  info.edges /= 2;
  info.fingerprint =
      XXH3_64bits_withSeed(layout_.stripes.data(), layout_.stripes.size() * sizeof(Stripe), info.fingerprint);
  info.band_nodes = geometry_.band_nodes;
  info.adjacency = blocks_.finish();
  info.layout = write_layout(database_, layout_);
  info.degrees = degree_column_.finish();
  info.neighbours = neighbour_column_.finish();
  return info;
}

}  // namespace tvgraph
