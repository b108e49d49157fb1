#pragma once

#include <memory>
#include <string>
#include <vector>

#include "storage/base/context.h"
#include "storage/formats/arrow/abi.h"
#include "storage/formats/cells/typed_table.h"

// Parquet, through DuckDB. Each function throws InputError when that is not installed.
namespace tvgraph::formats {

// A page's header follows "PAR1", or the footer if there is no row. Both start with Thrift's first field.
inline constexpr std::string_view kParquetSignature = "PAR1\x15";

// The rows of the files in turn, with their columns matched by name. If they are the parts in a `folder`, each folder
// below it that is named as "year=2024" adds a column.
std::unique_ptr<TypedTable> read_parquet(const std::string& name, const std::string& folder,
                                         const std::vector<std::string>& files, const Context& context);

// So that a job fails before its work, and not after.
void require_parquet(const std::string& name);
// Reads `rows` to their end. Throws StoreError, about `name`, when `path` cannot be written.
void write_parquet(const std::string& name, const std::string& path, ArrowArrayStream& rows, const Context& context);

}  // namespace tvgraph::formats
