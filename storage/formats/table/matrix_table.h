#pragma once

#include "storage/formats/sniff/layout.h"
#include "storage/formats/table/tables.h"

// A square matrix of weights saved as a table, with or without names above its columns and before its rows.
namespace tvgraph::formats {

bool is_square_matrix(const Layout& layout);
void read_square_matrix(Table& table, EdgeRequest& request, Reading& reading);

}  // namespace tvgraph::formats
