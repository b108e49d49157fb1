#include "plugin/postgres/src/calls.h"

#include "plugin/postgres/src/result_set.h"

extern "C" {
#include <miscadmin.h>
}

namespace tvgraph::postgres {
namespace {

// Of the session's latest call that learned. It tells of the rows that the role could read, so it is that role's alone.
struct {
  Oid role = InvalidOid;
  std::string json;
} latest_summary;

std::vector<NamedColumn> named_in(const EdgeColumns& columns) {
  std::vector<NamedColumn> named;
  if (!columns.type.empty()) named.push_back({"edge_type", columns.type, Use::kFeature});
  if (!columns.time.empty()) named.push_back({"edge_time", columns.time, Use::kFeature});
  for (const std::string& other : columns.others) named.push_back({"edge_columns", other, Use::kFeature});
  return named;
}

}  // namespace

Datum jsonb_result(const std::string& json) {
  Datum result = 0;
  guard([&] { result = jsonb_of(json); });
  return result;
}

void keep_summary(const std::string& json) { latest_summary = {GetUserId(), json}; }

Datum sql_summary(FunctionCallInfo /*call*/) {
  if (latest_summary.role == GetUserId()) return jsonb_result(latest_summary.json);
  throw Error(sqlstate::kNotInPrerequisiteState, "the current role has learned nothing in this session",
              "Call tvgraph_learn() first. tvgraph_store_info() has the summaries of a named store.");
}

GraphInputs open_graph(Queries& queries, const Arguments& arguments, GraphArguments positions,
                       const CallOptions& options, const EdgeColumns& stored) {
  const auto open = [&](const Shape& shape, std::optional<int> position, const std::vector<NamedColumn>& named) {
    const std::optional<std::string> sql = position ? arguments.query(*position) : std::nullopt;
    return sql ? queries.open(shape, *sql, named) : nullptr;
  };
  const EdgeColumns columns{options.text("edge_type").value_or(stored.type),
                            options.text("edge_time").value_or(stored.time),
                            options.has("edge_columns") ? options.list("edge_columns") : stored.others};
  GraphInputs graph{open(kEdges, positions.edges, named_in(columns)), open(kFeatures, positions.features, {}),
                    open(kNodes, positions.nodes, {}), columns};
  for (const char* name : {"directed", "undirected", "edge_type", "edge_time", "edge_columns"}) {
    if (graph.edges == nullptr && options.has(name))
      refuse(in_quotes(name) + " is for edges, and the call has none", "Give a query for them, or leave it out.");
  }
  return graph;
}

void require_graph(const GraphInputs& graph) {
  if (!graph.empty()) return;
  throw Error(sqlstate::kNullValueNotAllowed, "the call has neither edges nor features",
              "Give a query for one of them, or for both.");
}

Input* open_labels(Queries& queries, const Shape& shape, const std::string& sql, const CallOptions& options) {
  const std::optional<std::string> time = options.text("time_column");
  return time ? queries.open(shape, sql, {{"time_column", *time, Use::kFeature}}) : queries.open(shape, sql);
}

}  // namespace tvgraph::postgres
