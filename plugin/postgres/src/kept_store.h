#pragma once

#include <string>

#include "plugin/host/handles.h"

// The handle of the named store that the backend read last. The library keeps such a store open with its model, and
// opens it anew when it has changed, so a call for one row need not. Only the backend's thread calls these.
namespace tvgraph::postgres {

// Null unless it is of that path. It is no longer kept, so a call inside the caller's queries cannot have it too.
host::StorePtr take_kept_store(const std::string& path);

// Closes the one before.
void keep_store(const std::string& path, host::StorePtr handle);

}  // namespace tvgraph::postgres
