#pragma once

#include "storage/formats/files.h"

namespace tvgraph::formats {

// The tables that options.schema describes. Throws as open_edge_files() does.
std::unique_ptr<EdgeFileReader> open_schema(const std::vector<std::string>& paths, const EdgeFileOptions& options,
                                            bool distances);

}  // namespace tvgraph::formats
