#include "storage/formats/writers/feature_cells.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "storage/base/instant.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

using Kind = FeatureColumn::Kind;

constexpr double kDay = 86400;

}  // namespace

FeatureCells::FeatureCells(const FeatureSchema& schema) {
  std::set<std::string> cycles;  // which are worked out from a time
  for (const ColumnReading& reading : schema.readings) {
    const std::vector<std::string> stored = reading.stored_names();
    if (reading.type == ColumnType::kTime) cycles.insert(stored.begin() + 1, stored.end());
  }
  for (const FeatureColumn& column : schema.columns) {
    if (column.is_hashed()) left_out_.push_back(column.name);
    if (column.is_hashed() || cycles.contains(column.name)) continue;
    if (column.matrix_columns > kMostFeatureColumns)
      throw InputError("the features are a matrix of " + counted(column.matrix_columns, "column") +
                       ", too wide for a table");
    const bool matrix = column.kind == Kind::kMatrix;
    for (std::uint32_t index = column.first; index < column.first + (matrix ? column.matrix_columns : 1); ++index) {
      names_.push_back(matrix ? schema.name_of_number(index) : column.name);
      sources_.emplace_back(&column, index);
    }
  }
}

std::string_view FeatureCells::type_of(std::size_t column) const {
  const Kind kind = sources_[column].first->kind;
  return kind == Kind::kCategories ? "category" : (kind == Kind::kDates ? "time" : "number");
}

void FeatureCells::write(std::span<const FeatureEntry> row, RowWriter& rows) const {
  for (const auto& [column, index] : sources_) {
    const auto entry = std::ranges::lower_bound(row, index, {}, &FeatureEntry::index);
    if (column->kind == Kind::kCategories) {
      const bool found = entry != row.end() && entry->index - index < column->categories.size();
      found ? rows.text(column->categories[entry->index - index]) : rows.none();
      continue;
    }
    const float value = entry != row.end() && entry->index == index ? entry->value : 0;
    if (std::isnan(value)) {
      rows.none();
    } else if (column->kind == Kind::kDates) {
      rows.text(spelled({std::round(value * kDay), TimeKind::kDates}));
    } else {
      rows.number(value);
    }
  }
}

}  // namespace tvgraph
