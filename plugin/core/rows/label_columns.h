#pragma once

#include <string>
#include <vector>

#include "plugin/core/rows/row_stream.h"

// The columns that tell of a node's label. The labelling must outlive them.
namespace tvgraph::core {

ColumnDefinition node_column();
ColumnDefinition label_column(std::string name, const Labelling& labelling);
ColumnDefinition confidence_column();
// `text` holds a row's date, and must outlive it.
ColumnDefinition time_column(TimeKind times, std::string& text);

// Those of a query. Throws UsageError for options that the result has no answer to.
std::vector<ColumnDefinition> label_columns(const Labelling& labelling, const QueryOptions& options = {});

}  // namespace tvgraph::core
