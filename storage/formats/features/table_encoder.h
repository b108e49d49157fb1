#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "storage/formats/features/column_profile.h"
#include "storage/ingest/feature_log.h"

namespace tvgraph::formats {

// Turns rows of named cells into rows of numbers. How a column is read depends on all its values, so the rows wait in
// a spill file until finish().
class TableEncoder {
 public:
  struct Cell {
    std::size_t column;
    std::string_view text;  // empty when it is missing
  };

  TableEncoder(FeatureLog& log, Reading& reading) : log_(log), reading_(reading), rows_(reading.context.temp_dir()) {}

  // Its number, by its name. All three throw InputError past a limit.
  std::size_t column(std::string_view name);
  void add(std::string_view id, std::uint64_t line, std::span<const Cell> cells);
  // Writes the rows to the log, and says how each column was read.
  void finish();

 private:
  FeatureLog& log_;
  Reading& reading_;
  std::map<std::string, std::size_t, std::less<>> by_name_;
  std::vector<ColumnProfile> profiles_;
  std::size_t distinct_ = 0;  // over all columns
  Spill rows_;
};

}  // namespace tvgraph::formats
