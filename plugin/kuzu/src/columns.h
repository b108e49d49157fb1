#pragma once

#include <common/vector/value_vector.h>

#include <string>
#include <string_view>

#include "plugin/kuzu/src/handles.h"

// tvgraph's columns, as Kuzu's vectors.
namespace tvgraph::cypher {

// Casts the text to the vector's type. For a list, it is several labels.
void set_text(kuzu::common::ValueVector& vector, std::uint32_t position, std::string_view bytes);
// NaN is NULL.
void set_number(kuzu::common::ValueVector& vector, std::uint32_t position, double number);

// Copies the latest batch of a column.
void write_column(const tvgraph_column& column, std::size_t rows, kuzu::common::ValueVector& vector);

const tvgraph_column& column_named(const tvgraph_rows* table, std::string_view name);
const tvgraph_column& score_column(const tvgraph_rows* table, const std::string& label);
// Gathers the latest batch of all the columns of scores into a MAP from the class to its score.
void write_scores(const tvgraph_rows* table, std::size_t rows, kuzu::common::ValueVector& maps);

}  // namespace tvgraph::cypher
