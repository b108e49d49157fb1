#pragma once

#include <optional>

#include "algorithms/problem/problem.h"

namespace tvgraph::selection {

// Whether auto's result `earlier`, of the same options and classes, may be near enough to be brought up to date.
bool may_update(const ResultInfo& earlier, const GraphInfo& graph, const Seeds& seeds,
                const std::optional<FeatureInfo>& features);

// problem.earlier, with the changes to the graph and the seeds taken in where they fall. Nothing when they are too
// many, or may reach far.
template <class Real>
std::optional<Rows<Real>> update_earlier(const Problem<Real>& problem);

}  // namespace tvgraph::selection
