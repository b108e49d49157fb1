#pragma once

#include <vector>

#include "plugin/postgres/src/call_options.h"
#include "plugin/postgres/src/table_plan.h"

namespace tvgraph::postgres {

// The option "tables", which has the form of a schema file's. Each of the plans has only the key, the time, the links,
// the types and the missing values that it gives. Throws Error for any other form.
std::vector<TablePlan> described_tables(const CallOptions& options);

}  // namespace tvgraph::postgres
