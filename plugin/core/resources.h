#pragma once

#include <string>

#include "storage/base/context.h"
#include "storage/db/database.h"
#include "tvgraph/options.h"

// From what a caller allows to what a job gets.
namespace tvgraph {

// For work on the store at `store_path`, which need not exist yet. Throws UsageError.
Context::Limits limits_for(const Resources& resources, const std::string& store_path);

// Reads go past the page cache when asked to, or when the store is larger than the cache could be.
DatabaseOptions database_options(const Resources& resources, const std::string& store_path);

}  // namespace tvgraph
