// The inner loop for rows of one or two columns, in which the eight pieces of a group fill the vector's lanes.

// Highway includes this once for each instruction set.
#if defined(TVGRAPH_KERNELS_NARROW) == defined(HWY_TARGET_TOGGLE)
#ifdef TVGRAPH_KERNELS_NARROW
#undef TVGRAPH_KERNELS_NARROW
#else
#define TVGRAPH_KERNELS_NARROW
#endif

#include "algorithms/engine/kernels/terms-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tvgraph::HWY_NAMESPACE {

// Every kStep-th value, at the next few 16-bit indices. Plain loads are quicker than the gather instructions.
template <std::size_t kStep, class D>
HWY_INLINE auto pick(D d, const char* values, const char* indices) {
  constexpr std::size_t kLanes = hn::MaxLanes(D());
  alignas(64) hn::TFromD<D> lanes[kLanes];
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    lanes[lane] = load<hn::TFromD<D>>(values, kStep * load<std::uint16_t>(indices, lane));
  }
  return hn::Load(d, lanes);
}

// The values of an array at the next few indices.
template <bool kInLine, class D>
HWY_INLINE auto fetch(D d, const char* values, const char* indices) {
  if constexpr (kInLine) {
    return hn::LoadU(d, reinterpret_cast<const hn::TFromD<D>*>(values) + load<std::uint16_t>(indices));
  } else {
    return pick<1>(d, values, indices);
  }
}

// The same from an array of pairs: their first values, and their second.
template <bool kInLine, class D, class V>
HWY_INLINE void fetch_pairs(D d, const char* pairs, const char* indices, V& first, V& second) {
  using Real = hn::TFromD<D>;
  const auto split = [&](V low, V high) HWY_ATTR {
    first = ConcatEven(d, high, low);
    second = ConcatOdd(d, high, low);
  };
  if constexpr (kInLine) {
    const Real* values = reinterpret_cast<const Real*>(pairs) + 2 * std::size_t{load<std::uint16_t>(indices)};
    split(hn::LoadU(d, values), hn::LoadU(d, values + hn::MaxLanes(d)));
  } else if constexpr (sizeof(Real) == sizeof(float)) {
    const hn::Repartition<double, D> whole;  // one load brings both
    split(hn::BitCast(d, pick<1>(whole, pairs, indices)),
          hn::BitCast(d, pick<1>(whole, pairs, indices + hn::MaxLanes(whole) * sizeof(std::uint16_t))));
  } else {
    first = pick<2>(d, pairs, indices);
    second = pick<2>(d, pairs + sizeof(Real), indices);
  }
}

// What a narrow x holds for each node.
enum class Held : std::uint8_t { kOneColumn, kColumnAndScale, kTwoColumns };

// The values of eight nodes, or of as many as a vector has lanes.
template <class V>
struct Ends {
  V x[2];
  V s;
};

template <Gather kGather, Held kHeld, bool kInLine, class D, class V>
HWY_INLINE void fetch_ends(D d, const Strided& x, const Strided& s, const char* indices, Ends<V>& ends) {
  if constexpr (kHeld == Held::kOneColumn) {
    ends.x[0] = fetch<kInLine>(d, x.data, indices);
  } else {
    fetch_pairs<kInLine>(d, x.data, indices, ends.x[0], kHeld == Held::kTwoColumns ? ends.x[1] : ends.s);
  }
  if constexpr (reads_scale(kGather) && kHeld != Held::kColumnAndScale) ends.s = fetch<kInLine>(d, s.data, indices);
}

template <class D>
HWY_INLINE auto load_weights(D d, const char* weights) {
  const hn::Rebind<float, D> df;
  const auto stored = hn::BitCast(
      df, hn::LoadU(hn::Repartition<std::uint8_t, decltype(df)>(), reinterpret_cast<const std::uint8_t*>(weights)));
  if constexpr (sizeof(hn::TFromD<D>) == sizeof(float)) {
    return stored;
  } else {
    return hn::PromoteTo(d, stored);
  }
}

template <bool kInLine, class D, class V>
HWY_INLINE void add_to_rows(D d, V sums, const Strided& totals, const char* rows) {
  if constexpr (kInLine) {
    auto* first = reinterpret_cast<hn::TFromD<D>*>(totals.data) + load<std::uint16_t>(rows);
    return hn::StoreU(hn::LoadU(d, first) + sums, d, first);
  }
  // One lane at a time, since two pieces of a group may belong to one row.
  alignas(64) hn::TFromD<D> lanes[hn::MaxLanes(D())];
  hn::Store(sums, d, lanes);
  for (std::size_t lane = 0; lane < hn::MaxLanes(d); ++lane) {
    reinterpret_cast<hn::TFromD<D>*>(totals.data)[load<std::uint16_t>(rows, lane)] += lanes[lane];
  }
}

// The same for rows of two columns.
template <class D, class V>
HWY_INLINE void add_to_rows(D d, const V (&sums)[2], const Strided& totals, const char* rows) {
  using Real = hn::TFromD<D>;
  const hn::CappedTag<Real, 2> pair;
  alignas(64) Real lanes[2 * hn::MaxLanes(D())];
  hn::StoreInterleaved2(sums[0], sums[1], d, lanes);
  for (std::size_t lane = 0; lane < hn::MaxLanes(d); ++lane) {
    Real* row = reinterpret_cast<Real*>(totals.data) + 2 * std::size_t{load<std::uint16_t>(rows, lane)};
    hn::StoreU(hn::LoadU(pair, row) + hn::LoadU(pair, lanes + 2 * lane), pair, row);
  }
}

// A full group of narrow rows, across its pieces.
template <Gather kGather, class Real, Held kHeld, bool kWeighted, bool kInLine>
HWY_INLINE void across_pieces(const Group& group, const Tile& view) {
  constexpr std::size_t kColumns = kHeld == Held::kTwoColumns ? 2 : 1;
  const hn::CappedTag<Real, kGroupPieces> d;
  using V = decltype(hn::Zero(d));
  for (std::size_t piece = 0; piece < kGroupPieces; piece += hn::MaxLanes(d)) {
    const char* rows = group.rows() + piece * sizeof(std::uint16_t);
    Ends<V> i{{hn::Zero(d), hn::Zero(d)}, hn::Zero(d)};
    Ends<V> j = i;
    if constexpr (reads_own_row(kGather)) fetch_ends<kGather, kHeld, kInLine>(d, view.own_x, view.own_s, rows, i);
    V w = hn::Set(d, 1);
    V sums[2] = {hn::Zero(d), hn::Zero(d)};
    V conductance = hn::Zero(d);
    for (std::size_t a = piece; a < kGroupPieces * group.length; a += kGroupPieces) {
      const char* columns = group.columns() + a * sizeof(std::uint16_t);
      read_ahead_of(columns);
      if constexpr (kWeighted) {
        read_ahead_of(group.weights() + a * sizeof(float));
        w = load_weights(d, group.weights() + a * sizeof(float));
      }
      fetch_ends<kGather, kHeld, kInLine>(d, view.x, view.s, columns, j);
      for (std::size_t k = 0; k < kColumns; ++k) sums[k] += column_term<kGather>(Arc<V>{w, i.x[k], j.x[k], i.s, j.s});
      conductance += conductance_term(Arc<V>{w, i.x[0], j.x[0], i.s, j.s});
    }
    if constexpr (!gives_row(kGather)) {
      add_to_rows<kInLine>(d, kColumns == 2 ? sums[0] + sums[1] : sums[0], view.numbers, rows);
    } else if constexpr (kColumns == 2) {
      add_to_rows(d, sums, view.rows, rows);
    } else {
      add_to_rows<kInLine>(d, sums[0], view.rows, rows);
    }
    if constexpr (kGather == Gather::kFlowAndConductance) add_to_rows<kInLine>(d, conductance, view.numbers, rows);
  }
}

// Returns how many of the run's pieces are in full groups.
template <Gather kGather, class Real, Held kHeld, bool kWeighted>
HWY_INLINE std::size_t add_full_groups(const Run& run, const Tile& view) {
  if constexpr (reads_scale(kGather) && kHeld == Held::kOneColumn) {
    if (view.x.stride > sizeof(Real))
      return add_full_groups<kGather, Real, Held::kColumnAndScale, kWeighted>(run, view);
  }
  std::size_t piece = 0;
  for (; piece + kGroupPieces <= run.pieces; piece += kGroupPieces) {
    const Group group{run.body + piece * run.piece_bytes(), kGroupPieces, run.length};
    if (in_line(group)) {
      across_pieces<kGather, Real, kHeld, kWeighted, true>(group, view);
    } else {
      across_pieces<kGather, Real, kHeld, kWeighted, false>(group, view);
    }
  }
  return piece;
}

}  // namespace tvgraph::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
