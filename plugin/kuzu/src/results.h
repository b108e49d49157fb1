#pragma once

#include <binder/expression/expression.h>
#include <common/vector/value_vector.h>
#include <function/table/table_function.h>

#include <memory>
#include <span>
#include <string>

#include "plugin/kuzu/src/handles.h"

// What tvgraph learned, as Kuzu's rows.
namespace tvgraph::cypher {

using Vectors = std::span<const std::shared_ptr<kuzu::common::ValueVector>>;

kuzu::binder::expression_vector bind_summary_columns(const kuzu::function::TableFuncBindInput& input);
// Fills position 0 of the summary's columns.
void write_summary(const std::string& summary, Vectors vectors);
// Keeps it for this connection's tvgraph_stats().
void remember_summary(kuzu::main::ClientContext& context, const std::string& summary);

// tvgraph_labels(path); tvgraph_predict(path) and tvgraph_contributions(path), or with a node;
// tvgraph_explain(path, node) and tvgraph_suggest(path).
std::unique_ptr<kuzu::function::TableFunction> stored_labels_function(const char* name);
std::unique_ptr<kuzu::function::TableFunction> predict_function(const char* name, bool of_node);
std::unique_ptr<kuzu::function::TableFunction> contributions_function(const char* name, bool of_node);
std::unique_ptr<kuzu::function::TableFunction> explain_function(const char* name);
std::unique_ptr<kuzu::function::TableFunction> suggest_function(const char* name);
// tvgraph_stats and tvgraph_summary: of the store at a path, or else of the connection's latest run.
std::unique_ptr<kuzu::function::TableFunction> stats_function(const char* name, bool of_store);
std::unique_ptr<kuzu::function::TableFunction> summary_function(const char* name, bool of_store);

}  // namespace tvgraph::cypher
