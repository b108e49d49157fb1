#pragma once

#include <memory>
#include <optional>
#include <string>

#include "storage/formats/arrow/batches.h"

// A caller's Arrow streams. Each has a path of its own, so that it can stand wherever a file can. Safe from any thread.
namespace tvgraph::formats {

// Takes over `stream`, and returns its path. Messages call it `name`.
std::string add_arrow_stream(ArrowArrayStream& stream, std::string name);
void remove_arrow_stream(const std::string& path) noexcept;

// Nothing for any other path.
std::optional<std::string> name_of_arrow_stream(const std::string& path);
// Throws UsageError when it has been taken before.
std::unique_ptr<ArrowBatches> take_arrow_stream(const std::string& path);

}  // namespace tvgraph::formats
