#include "storage/ingest/distances.h"

#include <bit>

namespace tvgraph {
namespace {

// Positive doubles sort as their bits do. This keeps the exponent and four bits of the fraction.
constexpr int kDroppedBits = 48;

}  // namespace

void MedianDistance::add(double distance) {
  if (distance <= 0) return;
  counts_.resize(std::size_t{1} << (63 - kDroppedBits));
  ++counts_[std::bit_cast<std::uint64_t>(distance) >> kDroppedBits];
  ++total_;
}

std::optional<double> MedianDistance::value() const {
  std::uint64_t seen = 0;
  for (std::uint64_t bits = 0; bits < counts_.size(); ++bits) {
    seen += counts_[bits];
    if (2 * seen >= total_) return std::bit_cast<double>(bits == 0 ? 1 : bits << kDroppedBits);
  }
  return std::nullopt;
}

}  // namespace tvgraph
