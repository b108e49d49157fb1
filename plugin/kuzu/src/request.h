#pragma once

#include <graph/graph_entry.h>

#include <optional>
#include <string>

#include "plugin/kuzu/src/arguments.h"
#include "plugin/kuzu/src/properties.h"

namespace tvgraph::cypher {

// What a call that learns asks for, checked against its projected graph.
struct Request {
  Arguments arguments;
  std::optional<std::string> store = arguments.take("store");
  Properties seeds;
  Properties seed_times;
  Properties weights;
  Properties features;
  Properties edge_columns;
  Properties times;
  // The graph goes in as linked tables, and only the seeds' table is labelled. Otherwise it is one graph, labelled
  // whole.
  bool as_tables = false;
  bool regress = false;
};

struct BoundRequest {
  Request request;
  kuzu::graph::NativeGraphEntry graph;
  std::vector<Table*> labelled;
  kuzu::common::LogicalType one_label;  // the type of a class or a value
  kuzu::common::LogicalType label;      // the same, or a list of them
};

// `with_rows` offers the options that choose the rows and the columns of a result.
BoundRequest bind_request(kuzu::main::ClientContext& context, const kuzu::function::TableFuncBindInput& input,
                          bool with_rows);

}  // namespace tvgraph::cypher
