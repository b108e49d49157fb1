#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "storage/formats/reading.h"
#include "storage/ingest/feature_log.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph::formats {

// The log's one column, which is added if it has none. Throws InputError if it has a table.
FeatureColumn& matrix_of(FeatureLog& log);
// Warns if it had another width. Throws InputError past the limit.
void widen(FeatureColumn& matrix, std::uint64_t columns, const std::string& file, const Context& context);

// Takes a matrix of features into a log. Rows and columns count from 0. Every method throws InputError past a limit.
class MatrixRows {
 public:
  // Row i is the node `first_id` + i.
  MatrixRows(FeatureLog& log, const Context& context, std::uint64_t first_id);

  // For a format that states its size. `entries` bounds what the file can hold.
  void declare(std::uint64_t rows, std::uint64_t columns, std::uint64_t entries);
  // Throws BadLine for a column or a value that cannot be stored.
  FeatureEntry entry(std::uint64_t column, double value);

  // Either whole rows,
  void add_row(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row);
  void add_next_row(std::uint64_t line, std::vector<FeatureEntry>& row);
  // or the entries of a declared matrix, in any order. Throws BadLine for one outside it.
  void add_entry(std::uint64_t row, std::uint64_t column, double value);
  // Says what was read.
  void finish(std::string_view format);

 private:
  FeatureLog& log_;
  const Context& context_;
  FeatureColumn& matrix_;
  std::uint64_t first_id_;
  std::uint64_t rows_ = 0;
  std::uint64_t numbered_rows_ = 0;
  std::uint64_t declared_rows_ = 0;
  NumberSorter<Wide> entries_;
};

}  // namespace tvgraph::formats
