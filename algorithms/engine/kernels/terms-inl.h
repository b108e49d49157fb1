// Each gather's formula, and what the two kinds of inner loop share.

// Highway includes this once for each instruction set.
#if defined(TVGRAPH_KERNELS_TERMS) == defined(HWY_TARGET_TOGGLE)
#ifdef TVGRAPH_KERNELS_TERMS
#undef TVGRAPH_KERNELS_TERMS
#else
#define TVGRAPH_KERNELS_TERMS
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include "algorithms/engine/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace tvgraph::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class V>
struct Arc {
  V w, x_i, x_j, s_i, s_j;
};

// What an arc adds to each column.
template <Gather kGather, class V>
HWY_INLINE V column_term(const Arc<V>& a) {
  if constexpr (kGather == Gather::kSum) {
    return a.w * a.x_j;
  } else if constexpr (kGather == Gather::kVariation) {
    return a.w * (a.x_j - a.x_i) * (a.x_j - a.x_i);
  } else if constexpr (kGather == Gather::kDisagreement) {
    return hn::Min(a.s_i, a.s_j) * (a.x_j - a.x_i);
  } else {
    return a.w * (a.s_i + a.s_j) * (a.x_i - a.x_j);
  }
}

template <class V>
HWY_INLINE V conductance_term(const Arc<V>& a) {
  return a.w * (a.s_i + a.s_j);
}

// A kernel's operands, for the runs of one band.
struct Tile {
  Strided own_x, own_s, rows, numbers, x, s;
  std::size_t width;
};

template <class Real>
HWY_INLINE Real* at(const Strided& array, std::size_t node) {
  return reinterpret_cast<Real*>(array.data + node * array.stride);
}

// The processor's own prefetching does not keep up with a stream that is read between other loads.
HWY_INLINE void read_ahead_of(const char* stream) { hwy::Prefetch(stream + 3072); }

// Whether a full group's rows, and its columns at each step, count up by one, as they do inside a grid. Its values
// then lie in line, and need no fetching one by one.
HWY_INLINE bool in_line([[maybe_unused]] const Group& group) {
#if HWY_TARGET == HWY_SCALAR
  return false;
#else
  const hn::FixedTag<std::uint16_t, kGroupPieces> d;
  for (const char* indices = group.rows(); indices != group.weights(); indices += 2 * kGroupPieces) {
    const int first = load<std::uint16_t>(indices);
    if (load<std::uint16_t>(indices, kGroupPieces - 1) - first != kGroupPieces - 1) return false;
    const auto all = hn::BitCast(
        d, hn::LoadU(hn::Repartition<std::uint8_t, decltype(d)>(), reinterpret_cast<const std::uint8_t*>(indices)));
    if (!hn::AllTrue(d, all - hn::Set(d, static_cast<std::uint16_t>(first)) == hn::Iota(d, 0))) return false;
  }
  return true;
#endif
}

}  // namespace tvgraph::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
