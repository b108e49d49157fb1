#pragma once

#include <functional>

#include "storage/base/spill.h"
#include "storage/neighbours/distance.h"

namespace tvgraph::neighbours {

// Some vectors, transposed so that several queries are compared with several of them at once. A distance has the same
// bits whichever block and whichever other queries it is computed with.
class VectorBlock {
 public:
  // The squared distances from one query to each vector, and the least of them.
  using Visit = std::function<void(std::uint32_t query, std::span<const float> distances, float least)>;

  explicit VectorBlock(std::size_t length) : length_(length) {}
  explicit VectorBlock(const Vectors& vectors);
  VectorBlock(const Vectors& vectors, std::span<const std::uint32_t> places);

  static std::size_t bytes(std::size_t size, std::size_t length);
  void write(Spill& spill) const;
  void read(const Spill& spill, std::uint64_t offset, std::size_t size);

  void compare(const Vectors& queries, std::span<const std::uint32_t> places, const Visit& visit) const;

 private:
  std::size_t length_;
  std::size_t size_ = 0;
  std::vector<float> values_;  // kLanes vectors at a time, axis by axis; infinite past the last
};

// first, first + 1, ... up to `end`.
std::vector<std::uint32_t> places_between(std::size_t first, std::size_t end);

// Offers each of `rows`, at its distance from `self`, but for `self` itself.
void offer_rows(std::span<const float> distances, float least, std::span<const std::uint32_t> rows, std::uint32_t self,
                std::size_t count, std::vector<Neighbour>& nearest);

}  // namespace tvgraph::neighbours
