#include "algorithms/model/forest.h"

#include <algorithm>

namespace tvgraph {
namespace {

constexpr std::size_t kSetBytes = Forest::kCodes / 8;

bool goes_right(const Forest::Tree& tree, const Forest::Split& split, float value) {
  if (split.codes == 0) return value >= split.value;
  const auto code = static_cast<std::size_t>(std::clamp<float>(value, 0, Forest::kCodes - 1));
  return (tree.sets[(split.codes - 1) * kSetBytes + code / 8] >> code % 8 & 1) != 0;
}

}  // namespace

void Forest::add_to(std::span<const SparseEntry> x, std::span<float> out) const {
  for (const Tree& tree : trees) {
    const Split* split = tree.splits.data();
    while (split->left != 0)
      split = &tree.splits[split->left + (goes_right(tree, *split, x[split->column].value) ? 1 : 0)];
    out[tree.output] += split->value;
  }
}

bool Forest::has_shape(std::size_t inputs, std::size_t outputs) const {
  return std::ranges::all_of(trees, [&](const Tree& tree) {
    for (std::size_t i = 0; i < tree.splits.size(); ++i) {
      const Split& split = tree.splits[i];
      if (split.left != 0 && (split.left <= i || split.left >= tree.splits.size() - 1 || split.column >= inputs ||
                              split.codes > tree.sets.size() / kSetBytes))
        return false;
    }
    return tree.output < outputs && !tree.splits.empty();
  });
}

}  // namespace tvgraph
