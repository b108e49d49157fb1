#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "storage/base/spill.h"
#include "storage/ingest/distances.h"
#include "storage/ingest/edge_source.h"
#include "storage/ingest/relation_log.h"
#include "storage/sort/record_sorter.h"

namespace tvgraph {

// The value of a record whose key is a node's id. An id has one for each epoch that it appears in.
struct Sighting {
  std::uint64_t provisional;  // rises in order of appearance
  std::uint64_t mentions;
};

// The input, read once and kept as pairs of numbers. When the table of ids fills, an epoch ends and the numbering
// starts again; so whatever the graph, one epoch's numbers can later be translated in memory.
class EdgeLog {
 public:
  struct Epoch {
    std::uint32_t nodes = 0;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
  };
  // Two numbers an edge. There are no weights when all are 1.
  using Visit = std::function<void(std::span<const std::uint32_t> ends, std::span<const double> weights)>;

  // Provisional numbers start at `first_provisional`: node i of an epoch has the next after the earlier epochs' nodes.
  // Where the weights are `distances`, one of 0 is an edge like any other.
  EdgeLog(EdgeSource& source, bool distances, std::uint64_t first_provisional, RecordSorter& sightings,
          RelationLog& relations, std::size_t memory, const Context& context);

  const std::vector<Epoch>& epochs() const { return epochs_; }
  // Reads an epoch's edges, once.
  void replay(const Epoch& epoch, const Visit& visit) const;

  std::uint64_t edges() const { return edges_; }
  std::uint64_t self_loops() const { return self_loops_; }
  // Whether it seems to list distances: nodes are at 0 from themselves, and seldom from others.
  bool looks_like_distances() const {
    return weighted_ && zero_loops_ > 1 && zero_loops_ == self_loops_ && 10 * zero_weights_ < edges_;
  }
  std::uint64_t zero_weights() const { return zero_weights_; }
  bool weighted() const { return weighted_; }
  std::optional<double> median_distance() const { return median_.value(); }

 private:
  void record(const EdgeBatch& batch, std::vector<std::uint32_t>& ends);

  bool distances_;
  MedianDistance median_;
  Spill spill_;
  std::vector<Epoch> epochs_;
  std::vector<double> weights_;
  std::uint64_t edges_ = 0;
  std::uint64_t self_loops_ = 0;
  std::uint64_t zero_loops_ = 0;
  std::uint64_t zero_weights_ = 0;
  bool weighted_ = false;
};

}  // namespace tvgraph
