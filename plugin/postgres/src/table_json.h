#pragma once

#include <string>
#include <vector>

#include "plugin/postgres/src/discover.h"
#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/table_queries.h"

// Linked tables, as they are described to the library and to the caller.
namespace tvgraph::postgres {

// The text of a schema file, with a stream for each table.
std::string schema_of(const std::vector<TableInput>& tables, Streams& streams);

// Tells which tables are read and what is left out, and returns the same as the summary's member "tables".
std::string report(const Job& job, const Discovery& found);

}  // namespace tvgraph::postgres
