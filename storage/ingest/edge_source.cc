#include "storage/ingest/edge_source.h"

#include <xxhash.h>

#include <bit>
#include <cmath>
#include <limits>

#include "storage/base/bytes.h"

namespace tvgraph {

static_assert(std::endian::native == std::endian::little, "keys and stored blocks are little-endian");

const char* id_fault(std::string_view id) {
  if (id.empty()) return "is empty; every node needs an id";
  if (id.size() > kLongestId) return "is longer than the limit of 4,096 bytes";
  return nullptr;
}

const char* weight_fault(double weight) {
  if (weight >= 0 && weight <= std::numeric_limits<float>::max()) return nullptr;
  if (std::isnan(weight)) return "is not a number";
  if (weight < 0) return "is negative; weights are similarities";
  if (std::isinf(weight)) return "is infinite";
  return "is over the limit of 3.4e38; scale the weights down";
}

void EdgeBatch::clear() {
  keys_.clear();
  weights_.clear();
  long_ids_.clear();
}

void EdgeBatch::add_long_id(std::string_view id) {
  keys_.push_back(XXH3_64bits(id.data(), id.size()) | kHashed);
  append_text(long_ids_, id);
}

std::string_view EdgeBatch::short_id(const std::uint64_t& key) {
  return {reinterpret_cast<const char*>(&key), static_cast<std::size_t>(8 - std::countl_zero(key) / 8)};
}

void EdgeBatch::for_each(const std::function<void(std::string_view, std::string_view, double)>& visit) const {
  std::string_view rest = long_ids_;
  const auto id = [&](const std::uint64_t& key) { return (key & kHashed) != 0 ? take_text(rest) : short_id(key); };
  for (std::size_t i = 0; i < size(); ++i) {
    const std::string_view source = id(keys_[2 * i]);
    visit(source, id(keys_[2 * i + 1]), weights_[i]);
  }
}

}  // namespace tvgraph
