#pragma once

#include <string>

#include "tvgraph/rows.h"

namespace tvgraph::core {

// Writes the rows that are left to `path`. Messages call the file `name`.
void write_rows_as_parquet(RowStream& rows, const std::string& name, const std::string& path);

}  // namespace tvgraph::core
