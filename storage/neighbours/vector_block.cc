// Highway compiles this file once for each instruction set, and the best is chosen at run time.
#include "storage/neighbours/vector_block.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "storage/base/bytes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "storage/neighbours/vector_block.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tvgraph::neighbours::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kLanes / 2>;

// From one query to two registers of vectors.
struct Sums {
  HWY_INLINE void add(float query, hn::Vec<Tag> first, hn::Vec<Tag> second) {
    first = hn::Sub(first, hn::Set(Tag(), query));
    second = hn::Sub(second, hn::Set(Tag(), query));
    low = hn::MulAdd(first, first, low);
    high = hn::MulAdd(second, second, high);
  }
  HWY_INLINE void store(float* out, float& least) const {
    hn::StoreU(low, Tag(), out);
    hn::StoreU(high, Tag(), out + hn::Lanes(Tag()));
    least = std::min(least, hn::GetLane(hn::MinOfLanes(Tag(), hn::Min(low, high))));
  }

  hn::Vec<Tag> low;
  hn::Vec<Tag> high;
};

// `size` is a multiple of kLanes, and `out` gets that many distances for each query in turn.
void compare_four(const std::array<const float*, 4>& queries, const float* block, std::size_t size, std::size_t length,
                  float* out, std::array<float, 4>& least) {
  const std::size_t lanes = hn::Lanes(Tag());
  const auto [a, b, c, d] = queries;
  for (std::size_t place = 0; place < size; place += 2 * lanes) {
    const float* values = block + place / kLanes * kLanes * length + place % kLanes;
    Sums from_a{hn::Zero(Tag()), hn::Zero(Tag())};
    Sums from_b = from_a;
    Sums from_c = from_a;
    Sums from_d = from_a;
    for (std::size_t axis = 0; axis < length; ++axis, values += kLanes) {
      const auto first = hn::LoadU(Tag(), values);
      const auto second = hn::LoadU(Tag(), values + lanes);
      from_a.add(a[axis], first, second);
      from_b.add(b[axis], first, second);
      from_c.add(c[axis], first, second);
      from_d.add(d[axis], first, second);
    }
    from_a.store(out + place, least[0]);
    from_b.store(out + size + place, least[1]);
    from_c.store(out + 2 * size + place, least[2]);
    from_d.store(out + 3 * size + place, least[3]);
  }
}

}  // namespace
}  // namespace tvgraph::neighbours::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tvgraph::neighbours {

HWY_EXPORT(compare_four);

VectorBlock::VectorBlock(const Vectors& vectors) : VectorBlock(vectors, places_between(0, vectors.size())) {}

VectorBlock::VectorBlock(const Vectors& vectors, std::span<const std::uint32_t> places)
    : length_(vectors.length), size_(places.size()), values_(bytes(size_, length_) / sizeof(float), HUGE_VALF) {
  for (std::size_t i = 0; i < size_; ++i) {
    const Vector vector = vectors[places[i]];
    float* const out = values_.data() + i / kLanes * kLanes * length_ + i % kLanes;
    for (std::size_t axis = 0; axis < length_; ++axis) out[axis * kLanes] = vector[axis];
  }
}

std::size_t VectorBlock::bytes(std::size_t size, std::size_t length) {
  return divide_up(size, kLanes) * kLanes * length * sizeof(float);
}

void VectorBlock::write(Spill& spill) const { spill.append(values_.data(), bytes(size_, length_)); }

void VectorBlock::read(const Spill& spill, std::uint64_t offset, std::size_t size) {
  size_ = size;
  values_.resize(std::max(values_.size(), bytes(size_, length_) / sizeof(float)));
  spill.read(offset, values_.data(), bytes(size_, length_));
}

void VectorBlock::compare(const Vectors& queries, std::span<const std::uint32_t> places, const Visit& visit) const {
  const std::size_t padded = divide_up(size_, kLanes) * kLanes;
  std::array<const float*, 4> some{};
  std::vector<float> distances(some.size() * padded);
  for (std::size_t first = 0; first < places.size(); first += some.size()) {
    const std::size_t count = std::min(some.size(), places.size() - first);
    for (std::size_t i = 0; i < some.size(); ++i) some.at(i) = queries[places[first + std::min(i, count - 1)]].data();
    std::array least = {HUGE_VALF, HUGE_VALF, HUGE_VALF, HUGE_VALF};
    HWY_DYNAMIC_DISPATCH(compare_four)(some, values_.data(), padded, length_, distances.data(), least);
    for (std::size_t i = 0; i < count; ++i)
      visit(places[first + i], std::span(distances).subspan(i * padded, size_), least.at(i));
  }
}

std::vector<std::uint32_t> places_between(std::size_t first, std::size_t end) {
  std::vector<std::uint32_t> places(end - first);
  std::iota(places.begin(), places.end(), static_cast<std::uint32_t>(first));
  return places;
}

void offer_rows(std::span<const float> distances, float least, std::span<const std::uint32_t> rows, std::uint32_t self,
                std::size_t count, std::vector<Neighbour>& nearest) {
  const auto farthest = [&] { return nearest.size() < count ? HUGE_VALF : nearest.back().squared_distance; };
  float bound = farthest();
  if (least > bound) return;
  for (std::size_t i = 0; i < distances.size(); ++i) {
    if (distances[i] > bound || rows[i] == self) continue;
    offer({distances[i], rows[i]}, count, nearest);
    bound = farthest();
  }
}

}  // namespace tvgraph::neighbours
#endif
