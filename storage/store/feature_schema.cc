#include "storage/store/feature_schema.h"

#include <algorithm>
#include <limits>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {

std::uint32_t FeatureColumn::width() const {
  if (is_scalar()) return 1;
  if (kind == Kind::kCategories) return kMostCategories;
  return kind == Kind::kText ? kWordBuckets : kMostMatrixColumns;
}

std::size_t FeatureSchema::add(std::string name, FeatureColumn::Kind kind) {
  if (columns.size() == kMostFeatureColumns) {
    throw InputError("the features have more than the limit of " + counted(kMostFeatureColumns, "column"),
                     {phrase("choose some with {}", option("feature_columns"))});
  }
  static_assert(std::uint64_t{kMostFeatureColumns} * kWordBuckets + kMostMatrixColumns <
                std::numeric_limits<std::uint32_t>::max());
  const std::uint32_t first = columns.empty() ? 0 : columns.back().first + columns.back().width();
  columns.push_back({.name = std::move(name), .kind = kind, .first = first});
  return columns.size() - 1;
}

std::size_t FeatureSchema::column_of(std::uint32_t index) const {
  const auto starts_by = [&](const FeatureColumn& column) { return column.first <= index; };
  return std::partition_point(columns.begin(), columns.end(), starts_by) - columns.begin() - 1;
}

std::uint64_t FeatureSchema::user_columns() const {
  std::uint64_t count = 0;
  for (const FeatureColumn& column : columns)
    count += column.kind == FeatureColumn::Kind::kMatrix ? column.matrix_columns : 1;
  return count;
}

}  // namespace tvgraph
