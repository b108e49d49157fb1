#pragma once

#include <string>

namespace tvgraph::core {

// The format that RowStream::write() would use. Throws UsageError for an unknown one, or a name that promises another.
std::string row_format_for(const std::string& path, const std::string& format);

}  // namespace tvgraph::core
