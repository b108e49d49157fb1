// The products of a sparse row with a dense matrix. Highway compiles this file once for each instruction set, and the
// best is chosen at run time.
#include "algorithms/numerics/matrix.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algorithms/numerics/row_products.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tvgraph::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Row = std::span<const SparseEntry>;

// Each of these works on a run of columns that is short enough for the registers.
struct Product {
  template <std::size_t kVectors, class Tag>
  HWY_INLINE void run(Tag tag, std::size_t first) const {
    constexpr std::size_t kLanes = hn::MaxLanes(Tag());
    hn::Vec<Tag> sums[kVectors];  // NOLINT(modernize-avoid-c-arrays): std::array would drop their attributes
    for (std::size_t v = 0; v < kVectors; ++v) sums[v] = hn::LoadU(tag, start + first + v * kLanes);
    for (const SparseEntry entry : x) {
      const float* const place = weights + entry.column * stride + first;
      for (std::size_t v = 0; v < kVectors; ++v)
        sums[v] = hn::MulAdd(hn::Set(tag, entry.value), hn::LoadU(tag, place + v * kLanes), sums[v]);
    }
    for (std::size_t v = 0; v < kVectors; ++v) hn::StoreU(sums[v], tag, out + first + v * kLanes);
  }

  Row x;
  const float* weights;
  std::size_t stride;
  const float* start;
  float* out;
};

struct OuterProduct {
  template <std::size_t kVectors, class Tag>
  HWY_INLINE void run(Tag tag, std::size_t first) const {
    constexpr std::size_t kLanes = hn::MaxLanes(Tag());
    hn::Vec<Tag> factors[kVectors];  // NOLINT(modernize-avoid-c-arrays): likewise
    for (std::size_t v = 0; v < kVectors; ++v) factors[v] = hn::LoadU(tag, by + first + v * kLanes);
    float* const all = weights + first;
    const std::size_t step = stride;
    for (const SparseEntry entry : x) {
      float* place = all + entry.column * step;
      for (std::size_t v = 0; v < kVectors; ++v, place += kLanes)
        hn::StoreU(hn::MulAdd(hn::Set(tag, entry.value), factors[v], hn::LoadU(tag, place)), tag, place);
    }
  }

  Row x;
  float* weights;
  std::size_t stride;
  const float* by;
};

template <std::size_t kVectors, std::size_t kMostLanes, class Work>
HWY_INLINE void while_they_fit(const Work& work, std::size_t columns, std::size_t& first) {
  using Tag = hn::CappedTag<float, kMostLanes>;
  constexpr std::size_t kWidth = kVectors * hn::MaxLanes(Tag());
  for (; first + kWidth <= columns; first += kWidth) work.template run<kVectors>(Tag(), first);
}

template <class Work>
HWY_INLINE void in_runs(const Work& work, std::size_t columns) {
  std::size_t first = 0;
  while_they_fit<8, 8>(work, columns, first);
  while_they_fit<4, 8>(work, columns, first);
  while_they_fit<2, 8>(work, columns, first);
  while_they_fit<1, 8>(work, columns, first);
  while_they_fit<1, 4>(work, columns, first);
  while_they_fit<1, 2>(work, columns, first);
  while_they_fit<1, 1>(work, columns, first);
}

void multiply(Row x, const LinearModel& model, std::span<float> out) {
  in_runs(Product{x, model.weights.values.data(), model.weights.columns, model.intercept.data(), out.data()},
          out.size());
}

void add_outer(Row x, std::span<const float> by, Matrix& weights) {
  in_runs(OuterProduct{x, weights.values.data(), weights.columns, by.data()}, by.size());
}

}  // namespace
}  // namespace tvgraph::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tvgraph {

HWY_EXPORT(multiply);
HWY_EXPORT(add_outer);

void LinearModel::apply(std::span<const SparseEntry> x, std::span<float> out) const {
  HWY_DYNAMIC_DISPATCH(multiply)(x, *this, out);
}

void add_outer_product(std::span<const SparseEntry> x, std::span<const float> by, Matrix& weights) {
  HWY_DYNAMIC_DISPATCH(add_outer)(x, by, weights);
}

}  // namespace tvgraph
#endif
