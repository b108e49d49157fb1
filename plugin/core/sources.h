#pragma once

#include <memory>

#include "storage/ingest/edge_source.h"
#include "storage/store/label_source.h"
#include "tvgraph/tvgraph.h"

// A caller's edges and labels, as the layers below read them. The argument must outlive the source.
namespace tvgraph::core {

std::unique_ptr<EdgeSource> source_of(const Edges& edges);

// Throws at once for a file that is missing, or options that make no sense.
std::unique_ptr<LabelSource> source_of(const LabelInput& labels);

}  // namespace tvgraph::core
