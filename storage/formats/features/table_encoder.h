#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "storage/formats/features/table_schema.h"
#include "storage/formats/reading.h"

namespace tvgraph::formats {

// Turns rows of cells, from any source, into rows of numbers. How a column is read depends on all its cells, so the
// rows wait in a spill file until finish(). Every method throws InputError past a limit.
class TableEncoder {
 public:
  TableEncoder(FeatureLog& log, Reading& reading) : log_(log), reading_(reading), rows_(reading.context.temp_dir()) {}

  // Its number, by its name.
  std::size_t column(std::string_view name);
  // Notes a column that is not read, so that later rows leave it out too; and one that is, though earlier rows did not.
  void leave_out(const std::string& name);
  void take_in(const std::string& name);

  // `ids` has one for each column that may turn out to hold them.
  void start_row(std::uint64_t line, std::span<const std::string> ids);
  void add(std::size_t column, const Cell& cell);

  // After the last row. It frees most of the memory.
  void settle();
  // A column that has turned out to be no feature.
  void drop(std::size_t column) { dropped_.insert(column); }
  // Writes the rows to the log, each under the id at that place, and says how each column was read.
  void finish(std::size_t id, const IdSpelling& spelling);

  // The same, but visit(line, ids, entries) gets the rows. It may throw BadLine.
  using RowSink = std::function<void(std::uint64_t, std::span<const std::string_view>, std::vector<FeatureEntry>&)>;
  void encode(const RowSink& visit);

 private:
  void end_row();
  // Calls visit(line, ids, cells) for each row; `cells` has a column's number and a packed cell for each.
  template <class Visit>
  void for_each_row(const Visit& visit) const;
  void recount(const std::vector<std::size_t>& columns);

  FeatureLog& log_;
  Reading& reading_;
  std::map<std::string, std::size_t, std::less<>> by_name_;
  std::vector<ColumnProfile> profiles_;
  std::vector<PlannedColumn> plan_;
  std::vector<std::string> left_out_;
  std::set<std::size_t> dropped_;
  std::size_t room_ = 400'000;  // for the profiles' hashes
  std::uint64_t count_ = 0;
  std::string row_;
  Spill rows_;
};

}  // namespace tvgraph::formats
