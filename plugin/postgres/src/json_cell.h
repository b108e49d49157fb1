#pragma once

#include <string_view>

#include "plugin/postgres/src/table.h"

namespace tvgraph::postgres {

// The text of a json, jsonb or agtype value as a cell: null, one value, or a list of single values. In a list of
// features they must be numbers. Throws Error for anything else.
Cell json_cell(std::string_view text, const Column& column, Use use, Batch& batch);

// The shortest text that reads back the same.
std::string spelled(double number);

// In quotes. Bytes that are not UTF-8 stay as they are, where a JSON library would replace them.
std::string json_string(std::string_view text);

}  // namespace tvgraph::postgres
