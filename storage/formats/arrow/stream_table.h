#pragma once

#include <memory>
#include <string>

#include "storage/base/context.h"
#include "storage/formats/arrow/abi.h"
#include "storage/formats/cells/typed_table.h"

namespace tvgraph::formats {

// Takes over `stream`, which has a table or one column. It holds one batch at a time. Throws InputError.
std::unique_ptr<TypedTable> read_arrow_stream(std::string name, ArrowArrayStream& stream, const Context& context);

}  // namespace tvgraph::formats
