#pragma once

#include <string>
#include <vector>

#include "plugin/core/rows/row_stream.h"

// The columns that tell of a node's label. `classes` is empty for real values, and must outlive the columns.
namespace tvgraph::core {

ColumnDefinition node_column();
ColumnDefinition label_column(std::string name, const ResultReader& result);
ColumnDefinition confidence_column();

// Those of a query. Throws UsageError for options that the result has no answer to.
std::vector<ColumnDefinition> label_columns(const ResultReader& result, const QueryOptions& options = {});

}  // namespace tvgraph::core
