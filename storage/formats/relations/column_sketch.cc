#include "storage/formats/relations/column_sketch.h"

#include <xxhash.h>

#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/formats/cells/times.h"

namespace tvgraph::formats {

void ColumnSketch::observe(const Cell& cell, bool plain_numbers) {
  if (is_missing(cell)) return;
  const std::string text = plain_numbers ? plainly_spelled(spelled(cell)) : spelled(cell);
  if (const std::optional<double> number = parse_number(text); number && std::isfinite(*number)) {
    ++(*number == std::floor(*number) ? wholes : fractions);
    least = std::min(least, *number);
    greatest = std::max(greatest, *number);
  } else if (dates == filled && (cell.type == Cell::Type::kTime || parse_time(text))) {
    ++dates;
  }
  ++filled;
  const std::uint64_t hash = XXH3_64bits(text.data(), text.size());
  if (hash > limit()) return;
  repeats_ = !hashes_.insert(hash).second || repeats_;
  if (hashes_.size() > most_) hashes_.erase(std::prev(hashes_.end()));
}

double ColumnSketch::distinct() const {
  return static_cast<double>(hashes_.size()) * 0x1p64 / static_cast<double>(limit());
}

double ColumnSketch::share_in(const ColumnSketch& other) const {
  double compared = 0;
  double found = 0;
  for (auto hash = hashes_.begin(); hash != hashes_.end() && *hash <= other.limit(); ++hash) {
    ++compared;
    found += other.hashes_.contains(*hash) ? 1 : 0;
  }
  return compared > 0 ? found / compared : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace tvgraph::formats
