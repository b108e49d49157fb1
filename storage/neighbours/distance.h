#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

namespace tvgraph::neighbours {

// A vector's length is a multiple of this.
inline constexpr std::size_t kLanes = 16;

using Vector = std::span<const float>;

float squared_distance(Vector a, Vector b);

struct Neighbour {
  float squared_distance;
  std::uint32_t row;

  friend bool operator<(const Neighbour& a, const Neighbour& b) {
    return std::tie(a.squared_distance, a.row) < std::tie(b.squared_distance, b.row);
  }
};

// Keeps `nearest` sorted, and at most `count` long.
void offer(Neighbour candidate, std::size_t count, std::vector<Neighbour>& nearest);

// Vectors of one length, end to end.
struct Vectors {
  std::size_t size() const { return values.size() / length; }
  Vector operator[](std::size_t i) const { return {values.data() + i * length, length}; }
  std::span<float> operator[](std::size_t i) { return {values.data() + i * length, length}; }

  std::size_t length;
  std::vector<float> values;
};

}  // namespace tvgraph::neighbours
