#pragma once

#include <algorithm>
#include <cmath>

#include "algorithms/numerics/matrix.h"

namespace tvgraph {

// Decision trees whose leaves add up. They take a row that has every column, in order.
struct Forest {
  // Stands for a missing cell. It is below every value, so one split sets such cells apart.
  static constexpr float kMissing = -1e30F;
  // A column of categories holds codes below this.
  static constexpr std::size_t kCodes = 256;

  // A number as trees take it.
  static float cell_of(float value) {
    return std::isnan(value) ? kMissing : std::clamp(value, kMissing / 2, -kMissing / 2);
  }

  struct Split {
    static void members(auto& self, auto& visit) { visit(self.column, self.value, self.left, self.codes, self.cover); }

    std::uint32_t column = 0;
    float value = 0;          // a lesser one goes left; or the leaf's
    std::uint32_t left = 0;   // the right child follows it; 0 in a leaf
    std::uint32_t codes = 0;  // in a split by category, one more than the number of its set
    float cover = 1;          // the weight of the rows that reached it when it was grown
  };
  struct Tree {
    static void members(auto& self, auto& visit) { visit(self.output, self.splits, self.sets); }

    std::uint32_t output = 0;
    std::vector<Split> splits;       // the root first, and children after their parents
    std::vector<std::uint8_t> sets;  // each has a bit for each code, which is 1 for those that go right
  };

  // Adds each tree's leaf to its output.
  void add_to(std::span<const SparseEntry> x, std::span<float> out) const;
  bool has_shape(std::size_t inputs, std::size_t outputs) const;

  static void members(auto& self, auto& visit) { visit(self.trees); }

  std::vector<Tree> trees;
};

}  // namespace tvgraph
