#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

// Hashes of integers, and random numbers. They are the same on every machine, and results depend on them.
namespace tvgraph {

inline constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;  // times 2^64

// Two multiplications, which is enough to pick a slot or a fold.
inline std::uint32_t quick_hash(std::uint64_t bits) {
  bits *= kGoldenRatio;
  return static_cast<std::uint32_t>((bits ^ bits >> 32) * kGoldenRatio >> 32);
}

// SplitMix64's permutation, in which every bit depends on every other.
inline std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

// The like for 32 bits: a fixed shuffle of the nodes, for sampling and for ties.
inline std::uint32_t shuffled(std::uint32_t bits) {
  bits = (bits ^ bits >> 16) * 0x7FEB352DU;
  bits = (bits ^ bits >> 15) * 0x846CA68BU;
  return bits ^ bits >> 16;
}

// SplitMix64.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) : state_(mix(mix(seed) + stream)) {}

  std::uint64_t next() { return mix(state_ += kGoldenRatio); }
  // In (0, 1).
  double uniform() { return (static_cast<double>(next() >> 11) + 0.5) * 0x1p-53; }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::uint64_t state_;
};

}  // namespace tvgraph
