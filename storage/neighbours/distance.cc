// Highway compiles this file once for each instruction set, and the best is chosen at run time.
#include "storage/neighbours/distance.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "storage/neighbours/distance.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tvgraph::neighbours::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

float sum_of_squares(const float* a, const float* b, std::size_t length) {
  const hn::CappedTag<float, kLanes / 2> tag;
  const std::size_t lanes = hn::Lanes(tag);
  auto even = hn::Zero(tag);
  auto odd = hn::Zero(tag);
  for (std::size_t i = 0; i < length; i += 2 * lanes) {
    const auto first = hn::Sub(hn::LoadU(tag, a + i), hn::LoadU(tag, b + i));
    const auto second = hn::Sub(hn::LoadU(tag, a + i + lanes), hn::LoadU(tag, b + i + lanes));
    even = hn::MulAdd(first, first, even);
    odd = hn::MulAdd(second, second, odd);
  }
  return hn::GetLane(hn::SumOfLanes(tag, hn::Add(even, odd)));
}

}  // namespace
}  // namespace tvgraph::neighbours::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tvgraph::neighbours {

HWY_EXPORT(sum_of_squares);

float squared_distance(Vector a, Vector b) {
  return HWY_DYNAMIC_DISPATCH(sum_of_squares)(a.data(), b.data(), a.size());
}

void offer(Neighbour candidate, std::size_t count, std::vector<Neighbour>& nearest) {
  if (nearest.size() == count) {
    if (!(candidate < nearest.back())) return;
    nearest.pop_back();
  }
  nearest.insert(std::upper_bound(nearest.begin(), nearest.end(), candidate), candidate);
}

}  // namespace tvgraph::neighbours
#endif
