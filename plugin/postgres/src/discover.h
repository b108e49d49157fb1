#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plugin/postgres/src/call_options.h"
#include "plugin/postgres/src/catalog.h"
#include "plugin/postgres/src/table_plan.h"

namespace tvgraph::postgres {

// A table or a column that is linked to the labelled table, and is not read.
struct LeftOut {
  std::string table;
  std::string column;  // empty for the whole table
  std::string reason;
  std::string hint;  // empty where nothing is amiss, as when the caller asked for it
};

struct Discovery {
  Plan plan;
  std::vector<LeftOut> left_out;
};

// Follows foreign keys and the options' links from that table, both ways, as far as the current role may read. `label`
// is its column of labels, if it has one. Throws Error for options that do not fit the database.
Discovery discover(const Queries& queries, TableId labelled, const std::optional<std::string>& label,
                   const CallOptions& options);

}  // namespace tvgraph::postgres
