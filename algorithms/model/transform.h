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
  kAggregates,        // what its related rows come to, for trees,
  kAggregateRanks,    // and for linear models
  kNeighbourBasis,    // the mean of the basis over the neighbours
  kTwoHopBasis,       // the mean of those means, in the leading columns
  kShape,             // the degrees around the node
  kKnownCases,        // the aggregates that read labels, for trees,
  kKnownCaseRanks,    // and for linear models
  kNeighbours,        // the node's row of the adjacency, at unit length,
  kNeighbourCounts,   // and as it is
  kSmoothedBasis,     // the basis, smoothed over the graph, at unit length
  kPosition,          // the leading eigenvectors of the adjacency
  kPathMeans,         // the means of the basis and of degrees, along paths of relations
  kPathLabels,        // the mean label of the seeds along such paths
  kNearbyLabels,      // the mean label of the seeds one hop away, and two
  kLabelsByNeighbour  // those two hops away, by the features of the neighbour that leads to them
};
inline constexpr std::size_t kTransforms = 19;

// What a transform needs, each more than the last. That tells which can move to another graph, which can be worked out
// for one new node, and which must go by folds.
enum class Needs : std::uint8_t {
  kOwnRow,
  kRelatedRows,
  kNeighbourhood,
  kKnownLabels,
  kThisGraph,
  kWholeGraph,
  kSeeds
};

constexpr Needs needs_of(Transform transform) {
  if (transform <= Transform::kBasis) return Needs::kOwnRow;
  if (transform <= Transform::kAggregateRanks) return Needs::kRelatedRows;
  if (transform <= Transform::kShape) return Needs::kNeighbourhood;
  if (transform <= Transform::kKnownCaseRanks) return Needs::kKnownLabels;
  if (transform <= Transform::kNeighbourCounts) return Needs::kThisGraph;
  return transform <= Transform::kPathMeans ? Needs::kWholeGraph : Needs::kSeeds;
}

constexpr bool reads_aggregates(Transform transform) {
  return needs_of(transform) == Needs::kRelatedRows || needs_of(transform) == Needs::kKnownLabels;
}
constexpr bool reads_relations(Transform transform) {
  return reads_aggregates(transform) || transform == Transform::kPathMeans || transform == Transform::kPathLabels;
}
constexpr bool reads_basis(Transform transform) {
  return transform == Transform::kBasis || transform == Transform::kNeighbourBasis ||
         transform == Transform::kTwoHopBasis;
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
