#include "storage/store/feature_schema.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {

std::uint32_t FeatureColumn::width() const {
  if (is_scalar()) return 1;
  if (kind == Kind::kCategories) return kMostCategories;
  return is_hashed() ? kWordBuckets : kMostMatrixColumns;
}

std::vector<std::string> ColumnReading::stored_names() const {
  std::vector<std::string> names;
  if (type == ColumnType::kIgnore) return names;
  for (std::uint32_t i = 0; i < length; ++i) names.push_back(fmt::format("{}[{}]", name, first_element + i));
  if (type != ColumnType::kVector) names.push_back(name);
  if (day_cycle) names.insert(names.end(), {name + " (time of day, sine)", name + " (time of day, cosine)"});
  if (week_cycle) names.insert(names.end(), {name + " (day of week, sine)", name + " (day of week, cosine)"});
  return names;
}

std::string ColumnReading::unit_name() const {
  constexpr std::array<std::pair<double, const char*>, 8> kUpTo = {{{0.5, "milliseconds"},
                                                                    {1, "seconds"},
                                                                    {60, "minutes"},
                                                                    {3600, "hours"},
                                                                    {86400, "days"},
                                                                    {1e6, "weeks"},
                                                                    {1e7, "months"},
                                                                    {1e8, "years"}}};
  for (const auto& [seconds, plural] : kUpTo) {
    if (seconds_a_unit > 0 && seconds_a_unit <= seconds) return plural;
  }
  return unit;
}

bool ColumnReading::is_sound() const {
  using Kind = FeatureColumn::Kind;
  const bool scalar = type == ColumnType::kNumber || type == ColumnType::kTime;
  const bool fits = type == ColumnType::kIgnore || (scalar && kind <= Kind::kDates) ||
                    (type == ColumnType::kVector && kind == Kind::kNumbers) ||
                    (type == ColumnType::kText && kind == Kind::kText) ||
                    (type == ColumnType::kCategory && kind == Kind::kCategories) ||
                    ((type == ColumnType::kCategory || type == ColumnType::kTags) && kind == Kind::kTags);
  return fits && seconds_a_unit >= 0 && (type == ColumnType::kVector ? length <= kLongestVector : length == 0) &&
         (scalar || !(day_cycle || week_cycle || blank));
}

const ColumnReading* find_reading(const FeatureSchema& schema, std::string_view name) {
  const auto found = std::ranges::find(schema.readings, name, &ColumnReading::name);
  return found != schema.readings.end() ? &*found : nullptr;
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

std::string FeatureSchema::name_of_number(std::uint32_t index) const {
  const FeatureColumn& column = columns[column_of(index)];
  if (column.is_scalar()) return column.name;
  return fmt::format("{}[{}]", readings.size() == 1 ? readings[0].name : column.name, index - column.first + 1);
}

std::optional<std::uint32_t> FeatureSchema::find_number(std::string_view name) const {
  const auto column = std::ranges::find(columns, name, &FeatureColumn::name);
  if (column != columns.end() && column->is_scalar()) return column->first;
  if (columns.empty() || columns[0].kind != FeatureColumn::Kind::kMatrix) return std::nullopt;
  const std::string_view digits = name.substr(name.rfind('[') + 1);
  std::uint32_t element = 0;
  std::from_chars(std::to_address(digits.begin()), std::to_address(digits.end()), element);
  if (element == 0 || element > columns[0].matrix_columns || name_of_number(element - 1) != name) return std::nullopt;
  return element - 1;
}

std::uint64_t FeatureSchema::user_columns() const {
  std::uint64_t count = 0;
  for (const FeatureColumn& column : columns)
    count += column.kind == FeatureColumn::Kind::kMatrix ? column.matrix_columns : 1;
  for (const ColumnReading& reading : readings) count -= (reading.day_cycle ? 2 : 0) + (reading.week_cycle ? 2 : 0);
  return count;
}

}  // namespace tvgraph
