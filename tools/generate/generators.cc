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

Communities::Communities(const Shape& shape)
    : shape_(shape),
      ids_(shape.nodes, Random(shape.seed, edges())),
      seeds_(shape.nodes / shape.classes, Random(shape.seed, edges() + 1)) {}

GeneratedEdge Communities::edge(std::uint64_t index) const {
  Random random(shape_.seed, index);
  const auto member_of = [&](std::uint64_t community) {
    const std::uint64_t size = (shape_.nodes - community - 1) / shape_.classes + 1;
    const auto place = static_cast<std::uint64_t>(static_cast<double>(size) * std::pow(random.uniform(), shape_.skew));
    return ids_(std::min(place, size - 1) * shape_.classes + community);
  };
  const std::uint64_t own = random.next() % shape_.classes;
  const std::uint64_t other = random.uniform() < shape_.mixing ? random.next() % shape_.classes : own;
  return {member_of(own), member_of(other)};
}

std::uint64_t Communities::seed_rank(std::uint64_t index) const {
  return seeds_(index / shape_.classes) * shape_.classes + index % shape_.classes;
}

void Communities::draw_features(std::uint64_t rank, std::span<double> row) const {
  constexpr double kCentreDeviation = 0.3;
  const std::uint64_t first_stream = edges() + 2;
  Random centre(shape_.seed, first_stream + class_of(rank));
  Random noise(shape_.seed, first_stream + shape_.classes + rank);
  for (double& entry : row) entry = kCentreDeviation * centre.normal() + noise.normal();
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

std::uint64_t Clusters::seed_node(std::uint64_t index) const {
  const std::uint64_t each = std::min(known, size);
  const std::uint64_t cluster = index / each;
  return cluster * size + Shuffle(size, Random(seed, cluster * kStreams + kSeeds))(index % each);
}

void Clusters::for_each_seed(const std::function<void(std::uint64_t)>& visit) const {
  for (std::uint64_t i = 0; i < seeds(); ++i) visit(seed_node(i));
}

double Clusters::value(std::uint64_t cluster) const { return Random(seed, cluster * kStreams + kValue).normal(); }

}  // namespace tvgraph
