#pragma once

#include <map>
#include <optional>
#include <set>

#include "storage/formats/features/table_encoder.h"
#include "storage/formats/sniff/id_column.h"
#include "storage/formats/table/table.h"

namespace tvgraph::formats {

// Whether it only numbers the rows. pandas and R write those under no name, or as "index".
bool numbers_rows(const Layout& layout, std::size_t column);

// The sides of a bipartite graph that a column of ids may be named for.
struct Sides {
  bool any = false;
  std::set<std::string> known;
};

// A file's table of features. Where several columns could have the ids, the rows wait until the graph has shown which.
class FeatureTable {
 public:
  static Purpose purpose(const FeatureFileOptions& options, const Reading& reading);

  // Reads all the rows. `reading` and `log` must outlive it. With `ids` empty, the rows are numbered. `watch` sees
  // each.
  FeatureTable(Table& table, std::vector<std::size_t> ids, const FeatureFileOptions& options, const Sides& sides,
               Reading& reading, FeatureLog& log, const std::function<void(Cells)>& watch = nullptr);

  // Null where there is no doubt.
  IdProbe* probe() { return probe_ ? &*probe_ : nullptr; }
  // Writes the rows to the log, without the `other_columns`. Returns what it put before the ids.
  std::string finish(const std::set<std::size_t>& other_columns = {});

 private:
  void choose_columns(const FeatureFileOptions& options, const FeatureLog& log);
  Cell picked_elements(std::size_t column, const Cell& list);
  void read_rows(Table& table, const std::function<void(Cells)>& watch);

  Layout layout_;
  Reading& reading_;
  FeatureLog& log_;
  std::vector<std::size_t> ids_;
  std::uint64_t first_id_;
  std::vector<IdSpelling> spellings_;
  std::vector<std::size_t> columns_;                              // by the encoder's numbers
  std::map<std::size_t, std::set<std::size_t>> chosen_elements_;  // of lists, by their column
  std::map<std::size_t, std::set<std::size_t>> ignored_elements_;
  std::vector<Cell> items_;
  TableEncoder encoder_;
  std::optional<IdProbe> probe_;
};

}  // namespace tvgraph::formats
