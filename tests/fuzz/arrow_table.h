#pragma once

#include <string_view>

#include "storage/formats/arrow/abi.h"

namespace tvgraph::testing {

// A stream of one batch, whose types, nulls, offsets and values `input` chooses. Arrow's interface gives a reader no
// way to check a buffer's size, so the layout is always sound; each buffer is exactly as long as it must be.
ArrowArrayStream arrow_table(std::string_view input);

}  // namespace tvgraph::testing
