// Highway compiles this file once for each instruction set, and the best is chosen at run time.
#include "algorithms/numerics/exponentials.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algorithms/numerics/exponentials.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// This one must come after those.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace tvgraph::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE void exponentiate_vector(float* entries, float top, float least) {
  const hn::CappedTag<float, 8> tag;
  const auto exponents = hn::Max(hn::Sub(hn::LoadU(tag, entries), hn::Set(tag, top)), hn::Set(tag, least));
  hn::StoreU(hn::Exp(tag, exponents), tag, entries);
}

void exponentiate_all(std::span<float> row, float top, float least) {
  constexpr std::size_t kLanes = hn::MaxLanes(hn::CappedTag<float, 8>());
  for (; row.size() >= kLanes; row = row.subspan(kLanes)) exponentiate_vector(row.data(), top, least);
  if (row.empty()) return;
  std::array<float, kLanes> rest{};
  rest.fill(top);
  std::copy(row.begin(), row.end(), rest.begin());
  exponentiate_vector(rest.data(), top, least);
  std::copy_n(rest.begin(), row.size(), row.begin());
}

}  // namespace
}  // namespace tvgraph::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tvgraph {

HWY_EXPORT(exponentiate_all);

void exponentiate(std::span<float> row, float top, float least) {
  HWY_DYNAMIC_DISPATCH(exponentiate_all)(row, top, least);
}

}  // namespace tvgraph
#endif
