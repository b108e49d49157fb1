#pragma once

#include <optional>

#include "algorithms/learning/constants.h"
#include "algorithms/learning/sample.h"
#include "algorithms/model/transform.h"

namespace tvgraph::learning {

using Field = Rows<float>;

// Yields the seeds that a fold learns from, for nodes 0, 1, 2, ... in turn.
class FoldSeeds {
 public:
  FoldSeeds(const Seeds& seeds, const Sample& sample, std::uint8_t fold)
      : given_(seeds), sample_(sample), fold_(fold) {}

  // As Seeds::Cursor.
  std::optional<double> next();
  const std::vector<std::uint32_t>& classes() const { return given_.classes(); }

 private:
  Seeds::Cursor given_;
  const Sample& sample_;
  std::uint8_t fold_;
  Node node_ = 0;
  std::size_t row_ = 0;
};

// What every part of auto works from, and the steps over the graph that several take. Only diffusion heeds the
// precision; the rest is in floats, with values on the sample's scale.
class Study {
 public:
  explicit Study(const Problem<float>& of);

  // The undirected graph has no times, so labels that have some cannot use it.
  bool uses_edges() const { return engine.graph().edges > 0 && !problem.seeds.timed(); }
  // The sample's rows of a field.
  Block sampled(const Field& field, Block::Form form = Block::Form::kDense);

  // 1 for each node of the sample, in a gathered field.
  Scalars<float> sample_flags() const;
  // 1 for each of the fold's seeds.
  Scalars<float> seed_flags(std::uint8_t fold) const;
  // Their targets less the usual, and 0 for the other nodes.
  Field seed_targets(std::uint8_t fold) const;

  // In units of the mean edge.
  const Scalars<float>& degrees();
  const Scalars<float>& neighbour_counts();
  // The weighted mean over each node's neighbours; 0 with none.
  Field neighbour_mean(const Field& v);
  // Repeats u = share S u + (1 - share) v, where S is the adjacency with self-loops, normalised on both sides.
  Field smoothed(const Field& v, double share = kSmoothing, int steps = kSmoothingSteps);

  const Problem<float>& problem;
  Engine& engine;
  const Context& context;
  RowStore store;
  Sample sample;
  const Objective& objective;

 private:
  std::optional<Scalars<float>> degrees_;
  std::optional<Scalars<float>> counts_;
};

}  // namespace tvgraph::learning
