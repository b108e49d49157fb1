#include "algorithms/model/transform.h"

#include <algorithm>
#include <cmath>

namespace tvgraph {
namespace {

enum Column : std::size_t { kLogDegree, kItsSquare, kInverse, kLogCount };

float deviation(std::span<const float> means) {
  return std::sqrt(std::max(0.0F, means[kItsSquare] - means[kLogDegree] * means[kLogDegree]));
}

}  // namespace

float Degree::row_factor(Transform transform) const {
  return transform == Transform::kNeighbours ? std::sqrt(neighbours) : weight;
}

std::array<float, kDegreeColumns> degree_columns(Degree degree) {
  const float log_degree = std::log1p(degree.weight);
  return {log_degree, log_degree * log_degree, 1 / std::max(degree.neighbours, 1.0F), std::log1p(degree.neighbours)};
}

std::array<float, kShapeColumns> shape_columns(Degree degree, std::span<const float> one_hop,
                                               std::span<const float> two_hops) {
  const std::array own = degree_columns(degree);
  return {own[kLogDegree],
          own[kLogCount],
          one_hop[kLogDegree],
          two_hops[kLogDegree],
          deviation(one_hop),
          deviation(two_hops),
          std::log(one_hop[kInverse] / own[kInverse] + 1e-3F),
          std::log(two_hops[kInverse] + 1e-6F)};
}

}  // namespace tvgraph
