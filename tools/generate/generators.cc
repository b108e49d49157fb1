#include "tools/generate/generators.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace tvgraph {
namespace {

// What each of a cluster's random streams is for.
enum Stream : std::uint64_t { kFirstCycle, kSecondCycle, kMatching, kGates, kSeeds, kValue, kStreams };

}  // namespace

Shuffle::Shuffle(std::uint64_t size, Random random)
    : size_(size), half_bits_(static_cast<int>(std::bit_width(size - 1) + 1) / 2), key_(random.next()) {}

// A Feistel network over the next even power of two, applied again until it lands in range.
std::uint64_t Shuffle::operator()(std::uint64_t index) const {
  const std::uint64_t mask = (std::uint64_t{1} << half_bits_) - 1;
  do {
    std::uint64_t left = index >> half_bits_;
    std::uint64_t right = index & mask;
    for (std::uint64_t round = 0; round < 4; ++round) {
      left ^= mix(key_ + (right << 2 | round)) & mask;
      std::swap(left, right);
    }
    index = left << half_bits_ | right;
  } while (index >= size_);
  return index;
}

Rmat::Rmat(int scale, std::uint64_t edge_factor, std::uint64_t seed)
    : scale_(scale), edges_(edge_factor << scale), seed_(seed), ids_(std::uint64_t{1} << scale, Random(seed, edges_)) {}

GeneratedEdge Rmat::edge(std::uint64_t index) const {
  constexpr auto kA = static_cast<std::uint16_t>(0.57 * 65536);
  constexpr auto kAB = static_cast<std::uint16_t>(0.76 * 65536);
  constexpr auto kABC = static_cast<std::uint16_t>(0.95 * 65536);
  Random random(seed_, index);
  std::uint64_t row = 0;
  std::uint64_t column = 0;
  for (int level = 0; level < scale_; level += 4) {
    const std::uint64_t bits = random.next();
    for (int shift = 0; shift < 64; shift += 16) {
      const auto draw = static_cast<std::uint16_t>(bits >> shift);
      row = 2 * row + (draw >= kAB);
      column = 2 * column + ((draw >= kA) ^ (draw >= kAB) ^ (draw >= kABC));
    }
  }
  const std::uint64_t mask = (std::uint64_t{1} << scale_) - 1;
  return {ids_(row & mask), ids_(column & mask)};
}

void Clusters::for_each_edge(const std::function<void(GeneratedEdge)>& visit) const {
  const auto shuffle = [&](std::uint64_t cluster, Stream stream) {
    return Shuffle(size, Random(seed, cluster * kStreams + stream));
  };
  for (std::uint64_t cluster = 0; cluster < clusters; ++cluster) {
    const auto within = [&](std::uint64_t a, std::uint64_t b) { visit({cluster * size + a, cluster * size + b}); };
    for (std::uint64_t i = 0; i < size; ++i) within(i, (i + 1) % size);
    for (const Stream stream : {kFirstCycle, kSecondCycle}) {
      const Shuffle order = shuffle(cluster, stream);
      for (std::uint64_t i = 0; i < size; ++i) within(order(i), order((i + 1) % size));
    }
    const Shuffle pairs = shuffle(cluster, kMatching);
    for (std::uint64_t i = 0; i + 1 < size; i += 2) within(pairs(i), pairs(i + 1));
    if (cluster == 0) continue;
    // A cluster's gates to the one before and the one after are different nodes.
    const Shuffle before = shuffle(cluster - 1, kGates);
    const Shuffle own = shuffle(cluster, kGates);
    for (std::uint64_t i = 0; i < std::min(joins, size / 2); ++i) {
      visit({(cluster - 1) * size + before(i), cluster * size + own(size - 1 - i)});
    }
  }
}

void Clusters::for_each_seed(const std::function<void(std::uint64_t)>& visit) const {
  for (std::uint64_t cluster = 0; cluster < clusters; ++cluster) {
    const Shuffle order(size, Random(seed, cluster * kStreams + kSeeds));
    for (std::uint64_t i = 0; i < std::min(known, size); ++i) visit(cluster * size + order(i));
  }
}

double Clusters::value(std::uint64_t cluster) const { return Random(seed, cluster * kStreams + kValue).normal(); }

}  // namespace tvgraph
