// The gathers of sparse rows. Arcs are taken in their stored order, so no result depends on what is in memory.
#include <algorithm>
#include <array>

#include "algorithms/engine/kernels.h"
#include "algorithms/engine/sparse_row.h"

namespace tvgraph {
namespace {

struct SparseRow {
  std::array<float, kSparseEntries> values;
  std::array<float, kSparseEntries> indices;
};

template <class T>
T& at(const Strided& array, std::size_t node) {
  return *reinterpret_cast<T*>(array.from(node).data);
}

// A full row gives up its smallest entry for one that is no smaller. Otherwise that entry pays for the one that is
// dropped, so a column that comes once cannot keep out one that comes often.
void add(SparseRow& sum, float index, float value) {
  std::size_t least = 0;
  for (std::size_t k = 0; k < kSparseEntries; ++k) {
    if (sum.values[k] == 0 || sum.indices[k] == index) {
      sum.values[k] += value;
      sum.indices[k] = index;
      return;
    }
    least = sum.values[k] < sum.values[least] ? k : least;
  }
  if (value < sum.values[least]) {
    sum.values[least] -= value / 2;
  } else {
    sum.values[least] = value;
    sum.indices[least] = index;
  }
}

float squared_distance(const SparseRow& a, const SparseRow& b) {
  std::array<float, kSparseEntries> gaps = a.values;
  float squares = 0;
  for (std::size_t j = 0; j < kSparseEntries && b.values[j] > 0; ++j) {
    float alone = b.values[j];
    for (std::size_t i = 0; i < kSparseEntries; ++i) {
      const float shared = a.indices[i] == b.indices[j] && a.values[i] > 0 ? b.values[j] : 0;
      gaps[i] -= shared;
      alone -= shared;
    }
    squares += alone * alone;
  }
  for (const float gap : gaps) squares += gap * gap;
  return squares;
}

template <Gather kGather>
void add_group(const Group& group, bool weighted, const Strided& x, const KernelView& view) {
  for (std::size_t lane = 0; lane < group.lanes; ++lane) {
    const std::size_t row = group.row(lane);
    for (std::size_t step = 0; step < group.length; ++step) {
      const auto& other = at<const SparseRow>(x, group.column(lane, step));
      const float weight = weighted ? group.weight(lane, step) : 1;
      if constexpr (kGather == Gather::kSparseSum) {
        for (std::size_t k = 0; k < kSparseEntries && other.values[k] > 0; ++k)
          add(at<SparseRow>(view.rows, row), other.indices[k], weight * other.values[k]);
      } else {
        at<float>(view.numbers, row) += weight * squared_distance(at<const SparseRow>(view.own_x, row), other);
      }
    }
  }
}

template <Gather kGather>
void add_block(std::string_view block, const KernelView& view) {
  while (!block.empty()) {
    const Run run = take_run(block);
    if (run.band - view.first_band >= view.bands.size()) continue;
    const Strided x{view.bands[run.band - view.first_band].x, view.x_stride};
    for (std::size_t piece = 0; piece < run.pieces; piece += kGroupPieces) {
      if (piece + kGroupPieces < run.pieces) {
        const Group next = run.group(piece + kGroupPieces);
        for (std::size_t arc = 0; arc < next.lanes * next.length; ++arc)
          __builtin_prefetch(x.from(load<std::uint16_t>(next.columns(), arc)).data);
      }
      add_group<kGather>(run.group(piece), run.weighted != 0, x, view);
    }
  }
}

}  // namespace

Kernel sparse_kernel(Gather gather) {
  return gather == Gather::kSparseSum ? add_block<Gather::kSparseSum> : add_block<Gather::kSparseVariation>;
}

}  // namespace tvgraph
