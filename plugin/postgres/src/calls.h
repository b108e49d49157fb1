#pragma once

#include <optional>
#include <string>

#include "plugin/postgres/src/feed.h"
#include "plugin/postgres/src/query.h"
// Last.
#include "plugin/postgres/src/arguments.h"

// The functions that the extension's scripts declare, and docs/reference/postgresql.md describes.
#define TVGRAPH_SQL_FUNCTIONS(EACH) \
  EACH(learn)                       \
  EACH(learn_table)                 \
  EACH(learn_age)                   \
  EACH(suggest)                     \
  EACH(schema)                      \
  EACH(summary)                     \
  EACH(store_ingest)                \
  EACH(store_ingest_table)          \
  EACH(store_append)                \
  EACH(store_learn)                 \
  EACH(store_evaluate)              \
  EACH(store_labels)                \
  EACH(store_predict)               \
  EACH(store_contributions)         \
  EACH(store_export_model)          \
  EACH(store_explain)               \
  EACH(store_suggest)               \
  EACH(store_info)                  \
  EACH(store_check)                 \
  EACH(store_remove)                \
  EACH(store_drop)                  \
  EACH(stores)

namespace tvgraph::postgres {

#define TVGRAPH_DECLARE(name) Datum sql_##name(FunctionCallInfo call);
TVGRAPH_SQL_FUNCTIONS(TVGRAPH_DECLARE)
#undef TVGRAPH_DECLARE

// ---- What they share

Datum jsonb_result(const std::string& json);

// For tvgraph_summary().
void keep_summary(const std::string& json);

// The positions of the arguments that are queries for a graph.
struct GraphArguments {
  int edges;
  int features;
  std::optional<int> nodes;
};
// `stored` are the edges' columns unless the options name others.
GraphInputs open_graph(Queries& queries, const Arguments& arguments, GraphArguments positions,
                       const CallOptions& options, const EdgeColumns& stored = {});
// Throws Error if it has no query.
void require_graph(const GraphInputs& graph);

// A query for seeds or for the truth.
Input* open_labels(Queries& queries, const Shape& shape, const std::string& sql, const CallOptions& options);

}  // namespace tvgraph::postgres
