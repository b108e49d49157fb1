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

// Copies the latest batch of a column, casting text to the vector's type.
void write_column(const tvgraph_column& column, std::size_t rows, kuzu::common::ValueVector& vector);

kuzu::binder::expression_vector bind_summary_columns(const kuzu::function::TableFuncBindInput& input);
// One JSON object.
std::string summary_of(const tvgraph_result* result);
// Fills position 0 of the summary's columns.
void write_summary(const std::string& summary, Vectors vectors);
// Keeps it for this connection's tvgraph_stats().
void remember_summary(kuzu::main::ClientContext& context, const std::string& summary);

// tvgraph_labels(path), tvgraph_explain(path, node), tvgraph_suggest(path), tvgraph_stats(path) and tvgraph_stats().
std::unique_ptr<kuzu::function::TableFunction> stored_labels_function(const char* name);
std::unique_ptr<kuzu::function::TableFunction> explain_function(const char* name);
std::unique_ptr<kuzu::function::TableFunction> suggest_function(const char* name);
std::unique_ptr<kuzu::function::TableFunction> stored_summary_function(const char* name);
std::unique_ptr<kuzu::function::TableFunction> latest_summary_function(const char* name);

}  // namespace tvgraph::cypher
