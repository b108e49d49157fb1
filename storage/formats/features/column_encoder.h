#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "storage/formats/sniff/column_profile.h"
#include "storage/store/feature_schema.h"

namespace tvgraph::formats {

// The names of all categories may take this much. A new column that would pass it is hashed.
inline constexpr std::size_t kMostCategoryBytes = 12 * kMiB;
// What so many names, of so many bytes together, take of that.
constexpr std::size_t category_bytes(std::size_t names, std::size_t bytes) { return 2 * bytes + 96 * names; }

// Turns the cells of one column into entries of rows, as its reading says.
class ColumnEncoder {
 public:
  // `indices` has that of each of the reading's stored columns, and `stored` is the first of those.
  ColumnEncoder(ColumnReading reading, NumberColumn marks, std::vector<std::uint32_t> indices, FeatureColumn& stored);

  // `bytes` counts towards kMostCategoryBytes. Throws BadLine for a cell of another type.
  void encode(const Cell& given, std::vector<FeatureEntry>& row, std::size_t& bytes);

 private:
  double number_in(const Cell& cell) const;
  double time_in(const Cell& cell) const;
  void encode_scalar(const Cell& cell, std::vector<FeatureEntry>& row) const;
  void encode_vector(const Cell& cell, std::vector<FeatureEntry>& row);
  void encode_tags(const Cell& cell, std::vector<FeatureEntry>& row) const;
  std::uint32_t category(std::string_view text, std::size_t& bytes);
  float narrowed(double value, const Cell& cell) const;
  [[noreturn]] void refuse(const Cell& cell, std::string_view fault) const;

  ColumnReading reading_;
  NumberColumn marks_;
  MissingValues missing_;
  std::vector<std::uint32_t> indices_;
  FeatureColumn& stored_;
  std::unordered_map<std::string, std::uint32_t> categories_;
  std::vector<double> elements_;
};

// "numbers", "true or false", and so on.
std::string_view describe_values(const ColumnReading& reading);

}  // namespace tvgraph::formats
