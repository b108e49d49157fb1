#pragma once

#include <functional>
#include <string>
#include <vector>

#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/store_notes.h"
#include "plugin/postgres/src/table_queries.h"

// Gives the library the rows of a graph.
namespace tvgraph::postgres {

// Either queries for a graph, which are null where they were not given, or linked tables.
struct GraphInputs {
  bool empty() const { return edges == nullptr && features == nullptr && nodes == nullptr && tables.empty(); }

  Input* edges = nullptr;
  Input* features = nullptr;
  Input* nodes = nullptr;
  EdgeColumns edge_columns;  // with which the edges' columns end: the type, the time and the others
  std::vector<TableInput> tables;
};

// Runs an operation of the library on those rows, or with null if there are none. With `extending`, they go on top of
// a stored graph.
[[nodiscard]] tvgraph_status with_rows(Job& job, const GraphInputs& graph, bool extending,
                                       const std::function<tvgraph_status(const tvgraph_shown*)>& operation);

// Returns its summary, as JSON.
std::string ingest(Job& job, const GraphInputs& graph);

}  // namespace tvgraph::postgres
