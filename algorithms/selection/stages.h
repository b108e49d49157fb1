#pragma once

#include "algorithms/methods/registry.h"

// auto has two stages, each with an engine of its own size. The first knows only that linked nodes are alike. The
// second weighs all the evidence; it runs when there are features, or when the first finds that it does poorly.
namespace tvgraph::selection {

extern const MethodDefinition kEvidenceStage;
// The precision is set by the caller.
Footprint evidence_footprint(std::size_t columns, bool features);

}  // namespace tvgraph::selection
