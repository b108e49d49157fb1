#pragma once

#include <common/types/value/value.h>
#include <common/vector/value_vector.h>

#include <string>
#include <vector>

#include "plugin/host/table_stream.h"

// Kuzu's values, as tvgraph takes them.
namespace tvgraph::cypher {

// The type of the elements of a LIST or an ARRAY; null for any other type.
const kuzu::common::LogicalType* element_type(const kuzu::common::LogicalType& type);

// As the command line would spell it. Floating values read back the same.
std::string text_of(const kuzu::common::Value& value);

// The vector has a numeric type, or holds booleans.
double number_at(const kuzu::common::ValueVector& values, std::uint32_t position);

// Empty for NULL and NaN.
std::string text_at(const kuzu::common::ValueVector& values, std::uint32_t position);

// The column that holds values of a type, or lists of them.
host::TableColumn column_for(std::string name, const kuzu::common::LogicalType& type);
bool may_be_time(const kuzu::common::LogicalType& type);

// The number that stands for a value in its column_for(), which has no text: a time's or an interval's seconds.
double quantity_at(const kuzu::common::ValueVector& values, std::uint32_t position);

// Whether a value that is not NULL says nothing all the same: NaN, the empty string or the empty list.
bool is_void(const kuzu::common::ValueVector& values, std::uint32_t position);

// Adds a value to a column of this type: that of column_for(), or kNumber for any number, or kCategory for a text.
// Returns about how many bytes it takes there.
std::size_t add_value(const kuzu::common::ValueVector& values, std::uint32_t position, host::TableColumn::Type type,
                      host::ColumnValues& column);

// The same as text_at() of each element of a list.
std::vector<std::string> texts_at(const kuzu::common::ValueVector& lists, std::uint32_t position);

}  // namespace tvgraph::cypher
