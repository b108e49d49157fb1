#pragma once

#include <string>
#include <vector>

#include "storage/formats/files.h"
#include "storage/ingest/feature_log.h"

// What would be read of some tables, with nothing stored.
namespace tvgraph {

struct TableSchema {
  std::string name;
  std::string file;                // empty for rows that came another way
  std::string key;                 // the column of ids; empty for none
  std::vector<std::string> links;  // the two ends, in a table of edges
  std::vector<ColumnReading> columns;
};

// `log` is only to be described, and has the options of the columns. Those that name a column which the table lacks are
// left to other tables. Its key is chosen by the edges among the tables at `all_paths`. Throws InputError for a file
// that is no table.
TableSchema describe_table(const std::string& path, const std::vector<std::string>& all_paths,
                           const EdgeFileOptions& options, FeatureLog& log, const Context& context);

// {"tables": {NAME: {"file": ..., "key": ..., "links": {...}, "types": {...}}}}
std::string schema_as_json(const std::vector<TableSchema>& tables);

}  // namespace tvgraph
