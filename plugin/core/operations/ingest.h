#pragma once

#include "plugin/core/store_handle.h"
#include "storage/ingest/ingest.h"

namespace tvgraph::core {

IngestSummary ingest_files(StoreHandle& handle, const std::vector<std::string>& paths, const EdgeFileOptions& reading,
                           const IngestOptions& options, Joining joining);

// Joins the rows to their nearest after Joining::kLater, and brings the summary of that ingest up to date.
void join_nearest(Store& store, const Context& context, IngestSummary& summary);

}  // namespace tvgraph::core
