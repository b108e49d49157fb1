#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// A node's features are a sparse row of numbers. Each column that the user gave has a range of its indices.
namespace tvgraph {

// Limits. docs/reference/formats.md states them.
inline constexpr std::size_t kMostFeatureColumns = 16384;  // of a table; also the entries of one row
inline constexpr std::uint32_t kMostCategories = 10000;    // in one column
inline constexpr std::uint32_t kMostMatrixColumns = 1U << 24;
inline constexpr std::uint32_t kWordBuckets = 1U << 16;  // that a column's words are hashed into

struct FeatureEntry {
  std::uint32_t index;
  float value;  // NaN for a number that is missing

  friend bool operator==(const FeatureEntry&, const FeatureEntry&) = default;
};

struct FeatureColumn {
  // Stored in one byte.
  enum class Kind : std::uint8_t { kNumbers, kFlags, kDates, kCategories, kText, kMatrix };

  bool is_scalar() const { return kind <= Kind::kDates; }
  // The size of its range.
  std::uint32_t width() const;

  std::string name;
  Kind kind = Kind::kNumbers;
  std::uint32_t first = 0;
  std::uint32_t matrix_columns = 0;
  bool signs_are_words = true;          // false in a column of text from before format 3
  std::vector<std::string> categories;  // by index, from `first`
};

struct FeatureSchema {
  // Gives it the next free range, and returns its place. Throws InputError when there is no room.
  std::size_t add(std::string name, FeatureColumn::Kind kind);
  // The place of the column whose range has `index`.
  std::size_t column_of(std::uint32_t index) const;
  // A matrix counts as all its columns.
  std::uint64_t user_columns() const;

  std::vector<FeatureColumn> columns;  // by rising range
};

}  // namespace tvgraph
