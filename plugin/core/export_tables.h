#pragma once

#include "storage/base/context.h"
#include "storage/store/store.h"

namespace tvgraph::core {

// Writes every row of the store's relations into a new folder, which appears whole or not at all. A schema's tables
// come with their schema file, and typed or directed edges as one table.
void export_tables(const Store& store, const std::string& folder, const Context& context);

}  // namespace tvgraph::core
