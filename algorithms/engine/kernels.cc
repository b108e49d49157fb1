// Walks a block's runs, and picks an inner loop for each group. Highway compiles this file once for each instruction
// set, and the best is chosen at run time. Every loop sums a piece in its stored order, so no result depends on which
// one ran, on threads or on what is in memory.
#include "algorithms/engine/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algorithms/engine/kernels.cc"
#include <hwy/foreach_target.h>

#include "algorithms/engine/kernels/narrow-inl.h"
#include "algorithms/engine/kernels/wide-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tvgraph::HWY_NAMESPACE {
namespace {

// The view is a copy, so that the compiler knows that no store changes it.
template <Gather kGather, class Real, std::size_t kWidth, bool kWeighted>
HWY_INLINE void add_run(const Run run, const Tile view) {
  std::size_t piece = 0;
  if constexpr (!Slice<Real, kWidth>::kWide && HWY_TARGET != HWY_SCALAR) {
    constexpr Held kHeld = kWidth == 1 ? Held::kOneColumn : Held::kTwoColumns;
    piece = add_full_groups<kGather, Real, kHeld, kWeighted>(run, view);
  }
  const std::size_t lead = kGroupPieces * divide_up(12, run.length);  // about a hundred arcs
  for (; piece < run.pieces; piece += kGroupPieces) {
    const Group group = run.group(piece);
    if constexpr (Slice<Real, kWidth>::kWide) {
      if (group.lanes < kGroupPieces || !in_line(group)) {
        const std::size_t coming = piece + lead + kGroupPieces <= run.pieces ? piece + lead : piece;
        across_columns<kGather, Real, kWidth, kWeighted, true>(group, run.group(coming), view);
        continue;
      }
    }
    across_columns<kGather, Real, kWidth, kWeighted, false>(group, group, view);
  }
}

template <Gather kGather, class Real, std::size_t kWidth>
void add_block(std::string_view block, const KernelView& view) {
  while (!block.empty()) {
    const Run run = take_run(block);
    if (run.band - view.first_band >= view.bands.size()) continue;
    const Band& band = view.bands[run.band - view.first_band];
    const Tile in_band{view.own_x,
                       view.own_s,
                       view.rows,
                       view.numbers,
                       {band.x + view.x_offset, view.x_stride},
                       {band.s, view.own_s.stride},
                       view.width};
    if (run.weighted != 0) {
      add_run<kGather, Real, kWidth, true>(run, in_band);
    } else {
      add_run<kGather, Real, kWidth, false>(run, in_band);
    }
  }
}

template <Gather kGather, class Real, std::size_t kWidth = 64 / sizeof(Real)>
Kernel for_width(std::size_t width) {
  if constexpr (kWidth > 1) {
    if (2 * width <= kWidth) return for_width<kGather, Real, kWidth / 2>(width);
  }
  return add_block<kGather, Real, kWidth>;
}

template <class Real>
Kernel for_gather(Gather gather, std::size_t width) {
  switch (gather) {
    case Gather::kSum:
      return for_width<Gather::kSum, Real>(width);
    case Gather::kVariation:
      return for_width<Gather::kVariation, Real>(width);
    case Gather::kFlow:
      return for_width<Gather::kFlow, Real>(width);
    case Gather::kFlowAndConductance:
      return for_width<Gather::kFlowAndConductance, Real>(width);
    case Gather::kDisagreement:
      return add_block<Gather::kDisagreement, Real, 1>;  // only ever of one column
    case Gather::kChosenSum:
      return chosen_sum_kernel(sizeof(Real));
    case Gather::kSparseSum:
    case Gather::kSparseVariation:
      return sparse_kernel(gather);
  }
  return nullptr;
}

Kernel choose(Gather gather, std::size_t real_bytes, std::size_t width) {
  return real_bytes == sizeof(float) ? for_gather<float>(gather, width) : for_gather<double>(gather, width);
}

}  // namespace
}  // namespace tvgraph::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tvgraph {

HWY_EXPORT(choose);

Kernel choose_kernel(Gather gather, std::size_t real_bytes, std::size_t width) {
  return HWY_DYNAMIC_DISPATCH(choose)(gather, real_bytes, width);
}

}  // namespace tvgraph
#endif
