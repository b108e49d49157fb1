#pragma once

#include <string>
#include <vector>

#include "plugin/core/options.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph::core {

struct RunSummary {
  IngestSummary ingest;
  LearnSummary learn;  // says so if it was interrupted
};

// Ingests and learns in one job, so that a mistake in the second step shows before the first has run. With no file of
// labels, they are an attribute of the nodes in the graph's own file.
RunSummary run(GraphStore& store, const std::vector<std::string>& edge_files, const std::vector<std::string>& labels,
               const Options& options);

}  // namespace tvgraph::core
