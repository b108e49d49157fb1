// The gathers of sparse rows. Arcs are taken in their stored order, so no result depends on what is in memory.
#include <algorithm>
#include <array>
#include <limits>

#include "algorithms/engine/kernels.h"
#include "algorithms/engine/sparse_row.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algorithms/engine/sparse_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tvgraph::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::array<float, kSparseEntries> kPlaces = {0, 1, 2, 3, 4, 5, 6, 7};

struct SparseRow {
  std::array<float, kSparseEntries> values;
  std::array<float, kSparseEntries> indices;
};

template <class T>
T& at(const Strided& array, std::size_t node) {
  return *reinterpret_cast<T*>(array.from(node).data);
}

// A sparse row in registers, while rows are added to it.
class Sum {
 public:
  explicit Sum(const SparseRow& row) {
    for (std::size_t part = 0; part < kParts; ++part) {
      values_[part] = hn::LoadU(Tag(), &row.values[part * kLanes]);
      const auto taken = hn::Gt(values_[part], all(0));
      indices_[part] = hn::IfThenElse(taken, hn::LoadU(Tag(), &row.indices[part * kLanes]), all(kNoIndex));
      size_ += hn::CountTrue(Tag(), taken);
    }
  }

  HWY_INLINE void add(float index, float value) {
    bool found = false;
    for (std::size_t part = 0; part < kParts; ++part) {
      const auto same = hn::Eq(indices_[part], all(index));
      values_[part] = hn::Add(values_[part], hn::IfThenElseZero(same, all(value)));
      found |= !hn::AllFalse(Tag(), same);
    }
    if (found || value == 0) return;
    if (size_ == kSparseEntries) return displace(index, value);
    for (std::size_t part = 0; part < kParts; ++part) {
      const auto here = hn::Eq(places(part), all(kPlaces[size_]));
      values_[part] = hn::IfThenElse(here, all(value), values_[part]);
      indices_[part] = hn::IfThenElse(here, all(index), indices_[part]);
    }
    ++size_;
  }

  void store(SparseRow& row) const {
    for (std::size_t part = 0; part < kParts; ++part) {
      hn::StoreU(values_[part], Tag(), &row.values[part * kLanes]);
      hn::StoreU(hn::Max(indices_[part], all(0)), Tag(), &row.indices[part * kLanes]);
    }
  }

 private:
  using Tag = hn::CappedTag<float, kSparseEntries>;
  using Vector = hn::Vec<Tag>;
  static constexpr std::size_t kLanes = hn::MaxLanes(Tag());
  static constexpr std::size_t kParts = kSparseEntries / kLanes;
  static constexpr float kNoIndex = -1;

  static Vector all(float value) { return hn::Set(Tag(), value); }
  static Vector places(std::size_t part) { return hn::LoadU(Tag(), &kPlaces[part * kLanes]); }

  // A full row gives up its first smallest entry for one that is no smaller. Otherwise that entry pays for the one that
  // is dropped, so a column that comes once cannot keep out one that comes often.
  HWY_INLINE void displace(float index, float value) {
    Vector least = values_[0];
    for (std::size_t part = 1; part < kParts; ++part) least = hn::Min(least, values_[part]);
    least = hn::MinOfLanes(Tag(), least);
    std::size_t place = 0;
    for (std::size_t part = kParts; part-- > 0;) {
      const std::intptr_t lane = hn::FindFirstTrue(Tag(), hn::Eq(values_[part], least));
      if (lane >= 0) place = part * kLanes + static_cast<std::size_t>(lane);
    }
    const auto stays = hn::Lt(all(value), least);
    const Vector paid = hn::Max(hn::Sub(least, all(value / 2)), all(std::numeric_limits<float>::min()));
    for (std::size_t part = 0; part < kParts; ++part) {
      const auto here = hn::Eq(places(part), all(kPlaces[place]));
      values_[part] = hn::IfThenElse(here, hn::IfThenElse(stays, paid, all(value)), values_[part]);
      indices_[part] = hn::IfThenElse(hn::AndNot(stays, here), all(index), indices_[part]);
    }
  }

  Vector values_[kParts];
  Vector indices_[kParts];
  std::size_t size_ = 0;
};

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
    const auto for_each_arc = [&](const auto& visit) HWY_ATTR {
      for (std::size_t step = 0; step < group.length; ++step)
        visit(at<const SparseRow>(x, group.column(lane, step)), weighted ? group.weight(lane, step) : 1);
    };
    if constexpr (kGather == Gather::kSparseSum) {
      Sum sum(at<const SparseRow>(view.rows, row));
      for_each_arc([&](const SparseRow& other, float weight) HWY_ATTR {
        for (std::size_t k = 0; k < kSparseEntries && other.values[k] > 0; ++k)
          sum.add(other.indices[k], weight * other.values[k]);
      });
      sum.store(at<SparseRow>(view.rows, row));
    } else {
      for_each_arc([&](const SparseRow& other, float weight) HWY_ATTR {
        at<float>(view.numbers, row) += weight * squared_distance(at<const SparseRow>(view.own_x, row), other);
      });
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

Kernel find_sparse_kernel(Gather gather) {
  return gather == Gather::kSparseSum ? add_block<Gather::kSparseSum> : add_block<Gather::kSparseVariation>;
}

}  // namespace
}  // namespace tvgraph::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tvgraph {

HWY_EXPORT(find_sparse_kernel);

Kernel sparse_kernel(Gather gather) { return HWY_DYNAMIC_DISPATCH(find_sparse_kernel)(gather); }

}  // namespace tvgraph
#endif
