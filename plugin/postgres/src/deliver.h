#pragma once

#include <functional>

#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/table.h"

namespace tvgraph::postgres {

// Opens one of the library's tables, and sends its rows to the output. A column goes to the output's of the same name.
// SQL fixes those in advance, so the ones that depend on the result (scores, runners-up, votes) go into its jsonb
// column.
void deliver(const Job& job, const std::function<tvgraph_status(tvgraph_rows**)>& open, Output& output);

}  // namespace tvgraph::postgres
