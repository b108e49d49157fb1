#pragma once

#include <cstdint>
#include <optional>

#include "storage/ingest/adjacency_writer.h"
#include "storage/ingest/numbering.h"
#include "storage/neighbours/neighbour_graph.h"

// From an input's edges to the stored adjacency.
namespace tvgraph {

// The repeats of one arc.
struct Repeats {
  std::uint64_t key = 0;
  std::uint64_t count = 0;
  double lightest = 0;
  double heaviest = 0;
  double sum = 0;
};

// Gives the repeats of an arc their one weight, as it is stored.
class RepeatMerger {
 public:
  explicit RepeatMerger(Duplicates rule) : rule_(rule) {}

  // Throws InputError when it is too large.
  float weight_of(const Repeats& arc);
  // Warns of the weights that were too small.
  void report(const Context& context) const;

 private:
  Duplicates rule_;
  std::uint64_t raised_ = 0;
};

struct ArcJob {
  Database& database;
  const GraphInfo* old;  // the graph to append to, if any
  bool splices;          // the new arcs go in among the old ones, which are not sorted again
  const EdgeLog& log;
  const Numbering& numbering;
  Duplicates rule;
  const Geometry& geometry;
  const Context& context;
  const NeighbourGraph* neighbours;  // in place of the log's edges, if any
  std::optional<double> distance_scale;
};

// Everything but the dictionaries and, unless the job splices, the components.
GraphInfo write_arcs(const ArcJob& job);

}  // namespace tvgraph
