#include "algorithms/model/forest.h"

#include <algorithm>
#include <array>

namespace tvgraph {
namespace {

constexpr std::size_t kSetBytes = Forest::kCodes / 8;

bool goes_right(const Forest::Tree& tree, const Forest::Split& split, float value) {
  if (split.codes == 0) [[likely]]
    return value >= split.value;
  const auto code = static_cast<std::size_t>(std::clamp<float>(value, 0, Forest::kCodes - 1));
  return (tree.sets[(split.codes - 1) * kSetBytes + code / 8] >> code % 8 & 1) != 0;
}

}  // namespace

// Which way a row goes cannot be foreseen, so several trees are descended in step, with no branch on that.
void Forest::add_to(std::span<const SparseEntry> x, std::span<float> out) const {
  constexpr std::size_t kAtOnce = 8;
  for (std::size_t first = 0; first < trees.size(); first += kAtOnce) {
    const std::size_t count = std::min(kAtOnce, trees.size() - first);
    std::array<const Tree*, kAtOnce> some{};
    std::array<const Split*, kAtOnce> roots{};
    std::array<std::uint32_t, kAtOnce> places{};
    for (std::size_t t = 0; t < kAtOnce; ++t) {
      some[t] = &trees[first + std::min(t, count - 1)];
      roots[t] = some[t]->splits.data();
    }
    for (std::uint32_t moved = x.empty() ? 0 : 1; moved != 0;) {
      moved = 0;
#pragma GCC unroll 8
      for (std::size_t t = 0; t < kAtOnce; ++t) {
        const Split& split = roots[t][places[t]];
        const std::uint32_t inner = split.left != 0 ? ~0U : 0;
        const std::uint32_t next = split.left + (goes_right(*some[t], split, x[split.column].value) ? 1 : 0);
        places[t] ^= (places[t] ^ next) & inner;
        moved |= inner;
      }
    }
    for (std::size_t t = 0; t < count; ++t) out[some[t]->output] += roots[t][places[t]].value;
  }
}

bool Forest::has_shape(std::size_t inputs, std::size_t outputs) const {
  return std::ranges::all_of(trees, [&](const Tree& tree) {
    for (std::size_t i = 0; i < tree.splits.size(); ++i) {
      const Split& split = tree.splits[i];
      if (split.left == 0 ? split.column != 0 || split.codes != 0
                          : split.left <= i || split.left >= tree.splits.size() - 1 || split.column >= inputs ||
                                split.codes > tree.sets.size() / kSetBytes)
        return false;
    }
    return tree.output < outputs && !tree.splits.empty();
  });
}

}  // namespace tvgraph
