#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/formats/sniff/column_profile.h"
#include "storage/store/feature_schema.h"

// What a column of features is, by its cells.
namespace tvgraph::formats {

// What to tell the user of a column.
struct Remark {
  Severity severity;
  Phrase fault;
  std::vector<Phrase> remedies;
};

// The type that the cells suggest. `remarks` gets any doubt.
ColumnType sniff_type(const ColumnProfile& profile, std::vector<Remark>& remarks);

// Whether a column of that type only tells the rows apart.
bool is_identifier(const ColumnProfile& profile, ColumnType type);

// How to read a new column of that type. `rows` is how many the table has.
ColumnReading first_reading(const ColumnProfile& profile, ColumnType type, std::uint64_t rows);

enum class TypeOrigin : std::uint8_t { kSniffed, kStored, kTold };

// Adds what these cells show of how the column is written: its words for no value, its separator and its order of
// dates. A sentinel such as -999 counts only in a sniffed column, since a few later rows cannot show one.
void adapt(ColumnReading& reading, const ColumnProfile& profile, TypeOrigin origin, std::vector<Remark>& remarks);

// "number", and so on, as the option column_type has them.
inline constexpr std::array<std::string_view, 7> kColumnTypeNames = {"number", "category", "text",  "time",
                                                                     "tags",   "vector",   "ignore"};
Phrase type_option(const std::string& column, ColumnType type);

}  // namespace tvgraph::formats
