#pragma once

#include <string_view>

#include "algorithms/numerics/matrix.h"

namespace tvgraph {

// Gradient-boosted trees. XGBoost grows them, on one thread; they are copied out, so that any thread can apply them.
class BoostedTrees {
 public:
  struct Options {
    int rounds = 1;
    int depth = 1;
    double rate = 1;
    double row_share = 1;     // that each tree sees
    double column_share = 1;  // likewise
  };

  // A label is a class's index, or with one `outputs` a value. Throws Error when XGBoost fails.
  BoostedTrees(const Matrix& x, std::span<const float> labels, std::size_t outputs, const Options& options);

  // A value, or each class's logit; both up to a constant.
  void apply(std::span<const float> x, std::span<float> out) const;

 private:
  struct Split {
    std::int32_t column = -1;  // none in a leaf
    float value = 0;           // a lesser one goes left; or the leaf's
    std::uint32_t left = 0;
    std::uint32_t right = 0;
  };

  void add_tree(std::string_view dump);

  std::vector<std::vector<Split>> trees_;
  std::size_t groups_;  // the trees take turns among that many last outputs
};

}  // namespace tvgraph
