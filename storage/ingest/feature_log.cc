#include "storage/ingest/feature_log.h"

#include <algorithm>
#include <cmath>

#include "storage/base/text.h"
#include "storage/store/feature_table.h"

namespace tvgraph {

void FeatureLog::add(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row) {
  const auto by_index = [](const FeatureEntry& a, const FeatureEntry& b) { return a.index < b.index; };
  if (!std::is_sorted(row.begin(), row.end(), by_index)) std::stable_sort(row.begin(), row.end(), by_index);
  std::size_t kept = 0;
  for (const FeatureEntry& entry : row) {
    if (kept == 0 || row[kept - 1].index != entry.index) {
      row[kept++] = entry;
      continue;
    }
    row[kept - 1].value += entry.value;
    if (std::isinf(row[kept - 1].value))
      throw InputError(Place(name, line), "repeated entries of node " + quote(id) + " add up to more than 3.4e38");
  }
  row.resize(kept);
  const auto is_zero = [](const FeatureEntry& entry) { return entry.value == 0; };
  if (2 * std::count_if(row.begin(), row.end(), is_zero) > std::ssize(row)) std::erase_if(row, is_zero);
  if (row.size() > kMostFeatureColumns) {
    throw InputError(Place(name, line),
                     "node " + quote(id) + " has more than the limit of " + counted(kMostFeatureColumns, "feature"));
  }
  encode_feature_row(row, encoded_);
  records_.put(line);
  records_.put(std::uint64_t{encoded_.size()});
  records_.put_text(id);
  rows_.append(encoded_.data(), encoded_.size());
}

void FeatureLog::for_each(const std::function<void(const Record&)>& visit) const {
  std::uint64_t offset = 0;
  for (SpillReader reader(records_); !reader.done();) {
    const auto line = reader.get<std::uint64_t>();
    const auto bytes = reader.get<std::uint64_t>();
    visit({reader.get_text(), line, offset, bytes});
    offset += bytes;
  }
}

}  // namespace tvgraph
