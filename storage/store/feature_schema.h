#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tvgraph/options.h"

// A node's features are a sparse row of numbers. Each column that the user gave has a range of its indices.
namespace tvgraph {

// Limits. docs/reference/formats.md states them.
inline constexpr std::size_t kMostFeatureColumns = 16384;  // of a table; also the entries of one row
inline constexpr std::uint32_t kMostCategories = 10000;    // in one column
inline constexpr std::uint32_t kLongestVector = 65536;
inline constexpr std::uint32_t kMostMatrixColumns = 1U << 24;
inline constexpr std::uint32_t kWordBuckets = 1U << 16;  // that a column's words or tags are hashed into

struct FeatureEntry {
  std::uint32_t index;
  float value;  // NaN for a number that is missing

  friend bool operator==(const FeatureEntry&, const FeatureEntry&) = default;
};

struct FeatureColumn {
  // Stored in one byte.
  enum class Kind : std::uint8_t { kNumbers, kFlags, kDates, kCategories, kText, kMatrix, kTags };

  bool is_scalar() const { return kind <= Kind::kDates; }
  bool is_hashed() const { return kind == Kind::kText || kind == Kind::kTags; }
  // The size of its range.
  std::uint32_t width() const;

  std::string name;
  Kind kind = Kind::kNumbers;
  std::uint32_t first = 0;
  std::uint32_t matrix_columns = 0;
  bool signs_are_words = true;          // false in a column of text from before format 3
  std::vector<std::string> categories;  // by index, from `first`
};

// How one of the user's columns is read. The store and its models keep this, so that later rows are read alike.
struct ColumnReading {
  // The stored columns that it makes: one for each element of a vector, or else its own and two for each cycle.
  std::vector<std::string> stored_names() const;
  // Of its stored numbers; empty for none.
  std::string unit_name() const;
  bool is_sound() const;

  static void members(auto& self, auto& visit) {
    visit(self.name, self.type, self.kind, self.missing, self.blank, self.unit, self.seconds_a_unit, self.decimal_comma,
          self.date_order, self.day_cycle, self.week_cycle, self.separator, self.length, self.first_element);
  }

  std::string name;
  ColumnType type = ColumnType::kIgnore;
  FeatureColumn::Kind kind = FeatureColumn::Kind::kNumbers;  // a column of very many categories is stored as kTags
  std::vector<std::string> missing;                          // values that stand for none
  std::optional<float> blank;                                // what an empty cell means, in a column of "Y or nothing"
  std::string unit;                                          // that its numbers are written with
  double seconds_a_unit = 0;  // 60 where all were written as "5 min", which is then stored as 5; else 0
  std::optional<bool> decimal_comma;
  std::optional<DateOrder> date_order;
  // Whether its place in the day, and in the week, is stored too: as a sine and a cosine, so that midnight is no break.
  bool day_cycle = false;
  bool week_cycle = false;
  char separator = 0;               // between its tags
  std::uint32_t length = 0;         // of its vectors
  std::uint32_t first_element = 1;  // in their names; Arrow's count from 0 in a store from before format 3
};

struct FeatureSchema {
  // Gives it the next free range, and returns its place. Throws InputError when there is no room.
  std::size_t add(std::string name, FeatureColumn::Kind kind);
  // The place of the column whose range has `index`.
  std::size_t column_of(std::uint32_t index) const;
  // The name of a number at that index: its column's, or "matrix[3]". And the index of such a name.
  std::string name_of_number(std::uint32_t index) const;
  std::optional<std::uint32_t> find_number(std::string_view name) const;
  // A matrix and a vector count as all their columns, and a time as one.
  std::uint64_t user_columns() const;

  std::vector<FeatureColumn> columns;   // by rising range
  std::vector<ColumnReading> readings;  // a store from before format 3 has none for the columns that it had then
};

// Null if it has none for that column.
const ColumnReading* find_reading(const FeatureSchema& schema, std::string_view name);

}  // namespace tvgraph
