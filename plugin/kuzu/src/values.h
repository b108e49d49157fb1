#pragma once

#include <common/types/value/value.h>
#include <common/vector/value_vector.h>

#include <deque>
#include <string>
#include <vector>

#include "tvgraph/c_api.h"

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

// As a feature, of a type that is no list. `texts` keeps what the cell refers to.
tvgraph_cell cell_at(const kuzu::common::ValueVector& values, std::uint32_t position, std::deque<std::string>& texts);

// The same as text_at() of each element of a list.
std::vector<std::string> texts_at(const kuzu::common::ValueVector& lists, std::uint32_t position);

}  // namespace tvgraph::cypher
