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
  events_.clear();
}

void EdgeBatch::add_event(Event event, std::span<const std::string_view> ends, bool keyed, std::string_view columns) {
  event.ends = static_cast<std::uint16_t>(ends.size());
  event.column_bytes = static_cast<std::uint16_t>(columns.size());
  const std::size_t places = events_.append(bytes_of(event)).size();
  events_.append(ends.size() * sizeof kNoEnd, '\xFF').append(columns);
  const auto join = [&](std::size_t a, std::size_t b, double weight) {
    const auto key = static_cast<std::uint32_t>(keys_.size());
    bytes_of(key + 1).copy(events_.data() + places + b * sizeof key, sizeof key);
    bytes_of(key).copy(events_.data() + places + a * sizeof key, sizeof key);
    add_edge(ends[a], ends[b], weight);
  };
  const std::size_t before = size();
  for (std::size_t a = 0; a < (keyed ? 1 : ends.size()); ++a) {
    if (ends[a].empty()) continue;
    for (std::size_t b = a + 1; b < ends.size(); ++b) {
      if (!ends[b].empty()) join(a, b, event.weight);
    }
    if (size() == before) join(a, a, kNodeOnly);
  }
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
