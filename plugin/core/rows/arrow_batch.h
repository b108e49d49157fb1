#pragma once

#include <string>
#include <vector>

#include "plugin/core/rows/row_stream.h"
#include "storage/formats/arrow/abi.h"

// Rows in Arrow's layout.
namespace tvgraph::core {

struct ArrowField {
  std::string name;
  ValueType type;
};
std::vector<ArrowField> arrow_fields(const RowStream::Impl& rows);
void export_schema(const std::vector<ArrowField>& fields, ArrowSchema& schema);

// A batch as one run of bytes, which can be kept in a file and read again.
std::string pack_batch(const std::vector<ArrowField>& fields, const std::vector<Column>& columns);
void export_batch(const std::vector<ArrowField>& fields, std::string packed, ArrowArray& batch);

}  // namespace tvgraph::core
