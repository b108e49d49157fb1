#pragma once

#include <string>

namespace tvgraph {

// Whether a record of the database's MANIFEST has a type that only a recycled log may have, as one flipped bit can give
// it. RocksDB 11 reads such a record over and over, and never returns.
bool manifest_has_recycled_record(const std::string& directory);

}  // namespace tvgraph
