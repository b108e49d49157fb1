#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace tvgraph {

// A way to turn the graph into columns. Models store these, in one byte.
enum class Transform : std::uint8_t {
  kInputs,            // the node's features, as Encoding gives them to linear models,
  kCells,             // to trees,
  kNearness,          // as its nearness to some rows,
  kBasis,             // and in a few dense columns
  kNeighbourBasis,    // the mean of that over the neighbours
  kTwoHopBasis,       // the mean of those means, in the leading columns
  kShape,             // the degrees around the node
  kNeighbours,        // the node's row of the adjacency, at unit length,
  kNeighbourCounts,   // and as it is
  kSmoothedBasis,     // the basis, smoothed over the graph, at unit length
  kPosition,          // the leading eigenvectors of the adjacency
  kNearbyLabels,      // the mean label of the seeds one hop away, and two
  kLabelsByNeighbour  // those two hops away, by the features of the neighbour that leads to them
};
inline constexpr std::size_t kTransforms = 13;

// What a transform needs, each more than the last. That tells which can move to another graph, which can be worked out
// for one new node, and which must go by folds.
enum class Needs : std::uint8_t { kOwnRow, kNeighbourhood, kThisGraph, kWholeGraph, kSeeds };

constexpr Needs needs_of(Transform transform) {
  if (transform <= Transform::kBasis) return Needs::kOwnRow;
  if (transform <= Transform::kShape) return Needs::kNeighbourhood;
  if (transform <= Transform::kNeighbourCounts) return Needs::kThisGraph;
  return transform <= Transform::kPosition ? Needs::kWholeGraph : Needs::kSeeds;
}

// Some of a transform's columns.
struct Slice {
  static void members(auto& self, auto& visit) { visit(self.transform, self.first, self.count); }

  Transform transform = Transform::kInputs;
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

// How many edges a node has, and what they weigh in units of the mean edge.
struct Degree {
  float neighbours = 0;
  float weight = 0;

  // What turns the weighted mean over the neighbours into the product with the row of kNeighbours or kNeighbourCounts.
  float row_factor(Transform transform) const;
};

// kShape comes from a few numbers of each node, their means over the neighbours, and the means of those.
inline constexpr std::size_t kDegreeColumns = 4;
inline constexpr std::size_t kShapeColumns = 8;
std::array<float, kDegreeColumns> degree_columns(Degree degree);
std::array<float, kShapeColumns> shape_columns(Degree degree, std::span<const float> one_hop,
                                               std::span<const float> two_hops);

}  // namespace tvgraph
