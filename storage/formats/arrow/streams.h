#pragma once

#include <memory>
#include <optional>
#include <string>

#include "storage/base/context.h"
#include "storage/formats/arrow/abi.h"
#include "storage/formats/cells/typed_table.h"

// A caller's Arrow streams. Each has a path of its own, which is only a name by which options can refer to it. Safe
// from any thread.
namespace tvgraph::formats {

// Takes over `stream`, and returns its path. Messages call it `name`.
std::string add_arrow_stream(ArrowArrayStream& stream, std::string name);
void remove_arrow_stream(const std::string& path) noexcept;

// Nothing for any other path.
std::optional<std::string> name_of_arrow_stream(const std::string& path);
// Throws UsageError when it has been taken before.
std::unique_ptr<TypedTable> take_arrow_stream(const std::string& path, const Context& context);

}  // namespace tvgraph::formats
