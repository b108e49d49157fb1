// The inner loop in which a node's slice of columns fills the vector's lanes.

// Highway includes this once for each instruction set.
#if defined(TVGRAPH_KERNELS_WIDE) == defined(HWY_TARGET_TOGGLE)
#ifdef TVGRAPH_KERNELS_WIDE
#undef TVGRAPH_KERNELS_WIDE
#else
#define TVGRAPH_KERNELS_WIDE
#endif

#include "algorithms/engine/kernels/terms-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tvgraph::HWY_NAMESPACE {

// A node's slice of columns, as vectors. From half a cache line up it may be narrower than kWidth; the last vectors
// then step back to end where it does, and repeat some columns.
template <class Real, std::size_t kWidth>
struct Slice {
  static constexpr bool kWide = kWidth * sizeof(Real) > 8;  // a band of them is too large for the core's cache
  static constexpr bool kRagged = kWidth * sizeof(Real) >= kLeastRaggedBytes;
  using Tag = hn::CappedTag<Real, kRagged ? kWidth / 2 : kWidth>;
  using Vector = decltype(hn::Zero(Tag()));
  static constexpr std::size_t kLanes = hn::MaxLanes(Tag());
  static constexpr std::size_t kVectors = kWidth / kLanes;

  std::size_t width;

  HWY_INLINE std::size_t start(std::size_t v) const {
    return 2 * v < kVectors || !kRagged ? v * kLanes : std::min(v * kLanes, width - kLanes);
  }
  HWY_INLINE Vector load(const Real* row, std::size_t v) const { return hn::LoadU(Tag(), row + start(v)); }
  HWY_INLINE void add_to(Real* row, Vector (&sums)[kVectors]) const {
    for (std::size_t v = 0; v < kVectors; ++v) sums[v] += load(row, v);
    for (std::size_t v = 0; v < kVectors; ++v) hn::StoreU(sums[v], Tag(), row + start(v));
  }
  HWY_INLINE Real total(const Vector (&sums)[kVectors]) const {
    Vector all = sums[0];
    for (std::size_t v = 1; v < kVectors; ++v) {
      all += hn::IfThenZeroElse(hn::FirstN(Tag(), v * kLanes - start(v)), sums[v]);
    }
    return hn::GetLane(hn::SumOfLanes(Tag(), all));
  }
  HWY_INLINE void call_for(const Real* row) const {
    hwy::Prefetch(row);
    if constexpr (kRagged) hwy::Prefetch(row + width - 1);
  }
};

// A piece at a time, across its columns. Wide rows make a band too large for the core's cache, so each arc calls for
// the row of its like in `coming`, a group of the same shape. A group that lies in line needs only reading ahead.
template <Gather kGather, class Real, std::size_t kWidth, bool kWeighted, bool kScattered>
HWY_INLINE void across_columns(const Group& group, const Group& coming, const Tile& view) {
  using Columns = Slice<Real, kWidth>;
  using V = typename Columns::Vector;
  const typename Columns::Tag d;
  const Columns slice{view.width};
  for (std::size_t piece = 0; piece < group.lanes; ++piece) {
    const std::size_t i = group.row(piece);
    read_ahead_of(group.bytes + piece * group.length * (kWeighted ? 8 : 4));
    if constexpr (kScattered && gives_row(kGather)) slice.call_for(at<Real>(view.rows, coming.row(piece)));
    if constexpr (kScattered && reads_own_row(kGather)) slice.call_for(at<Real>(view.own_x, coming.row(piece)));
    if constexpr (Columns::kWide && !kScattered) read_ahead_of(at<char>(view.x, group.column(piece, group.length - 1)));
    Arc<V> arc{hn::Set(d, 1), hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
    if constexpr (reads_scale(kGather)) arc.s_i = hn::Set(d, *at<Real>(view.own_s, i));
    V own[Columns::kVectors];
    V sums[Columns::kVectors];
    V conductance = hn::Zero(d);
    for (std::size_t v = 0; v < Columns::kVectors; ++v) {
      own[v] = reads_own_row(kGather) ? slice.load(at<Real>(view.own_x, i), v) : hn::Zero(d);
      sums[v] = hn::Zero(d);
    }
    for (std::size_t a = piece; a < group.lanes * group.length; a += group.lanes) {
      const std::size_t j = load<std::uint16_t>(group.columns(), a);
      if constexpr (kScattered) slice.call_for(at<Real>(view.x, load<std::uint16_t>(coming.columns(), a)));
      if constexpr (kWeighted) arc.w = hn::Set(d, load<float>(group.weights(), a));
      if constexpr (reads_scale(kGather)) arc.s_j = hn::Set(d, *at<Real>(view.s, j));
      for (std::size_t v = 0; v < Columns::kVectors; ++v) {
        arc.x_i = own[v];
        arc.x_j = slice.load(at<Real>(view.x, j), v);
        sums[v] += column_term<kGather>(arc);
      }
      conductance += conductance_term(arc);
    }
    if constexpr (gives_row(kGather)) {
      slice.add_to(at<Real>(view.rows, i), sums);
    } else {
      *at<Real>(view.numbers, i) += slice.total(sums);
    }
    if constexpr (kGather == Gather::kFlowAndConductance) *at<Real>(view.numbers, i) += hn::GetLane(conductance);
  }
}

}  // namespace tvgraph::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
