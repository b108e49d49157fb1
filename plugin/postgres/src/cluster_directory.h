#pragma once

#include <filesystem>

namespace tvgraph::postgres {

// Where this cluster's named stores lie, under the administrator's directory. Throws Error when they are turned off.
//
// A copy of a cluster has the original's system identifier, OIDs and settings. So the directory that is named for the
// identifier records which data directory owns it, and every other copy gets a directory of its own beside it.
std::filesystem::path cluster_directory();

}  // namespace tvgraph::postgres
