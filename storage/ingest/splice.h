#pragma once

#include <bitset>
#include <cstdint>

#include "storage/base/paged_file.h"
#include "storage/ingest/arcs.h"

namespace tvgraph {

// Whether that many more edges are few enough to go in among the stored arcs. They make short runs, which slow a pass,
// so once those would cost it a tenth all the arcs are sorted again.
bool worth_splicing(const GraphInfo& old, std::uint64_t edges, const Geometry& geometry);

// Copies the old adjacency run by run, and puts each new arc after the runs of its stripe and band.
class Splice {
 public:
  Splice(const ArcJob& job, std::uint64_t most_arcs);

  // Keys must rise.
  void add(const Repeats& arc) { arcs_.set(count_++, {arc}); }
  // Everything but the dictionaries.
  GraphInfo finish(RepeatMerger& merger);

 private:
  struct alignas(64) NewArc {
    Repeats repeats;
    bool stored = false;  // the graph has it already
  };

  std::uint64_t key_at(std::uint64_t index) { return arcs_.get(index).repeats.key; }
  // Writes the new arcs that come before `tile`, and marks the rows and columns of those in it.
  void advance_to(std::uint64_t tile);
  void copy(const Run& run);
  // The weight of a stored arc, with any repeats among the new ones.
  float merged(std::uint16_t row, std::uint16_t column, float weight);
  void find_components(GraphInfo& graph);

  const ArcJob& job_;
  AdjacencyWriter writer_;
  RepeatMerger* merger_ = nullptr;
  PagedArray<NewArc> arcs_;
  std::uint64_t count_ = 0;
  std::uint64_t disorder_ = 0;

  std::uint64_t tile_ = ~std::uint64_t{0};  // stripe << 16 | band
  std::uint64_t begin_ = 0;                 // the tile's new arcs
  std::uint64_t end_ = 0;
  std::bitset<65536> rows_;
  std::bitset<65536> columns_;
};

}  // namespace tvgraph
