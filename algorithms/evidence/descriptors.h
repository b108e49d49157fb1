#pragma once

#include <array>

#include "algorithms/evidence/node_data.h"

// Rows of numbers that describe a node's place in the graph, for the sources that fit a model to them.
namespace tvgraph::evidence {

// Its degree, and those around it, on logarithmic scales.
template <class Real>
Rows<Real> shape_of(const NodeData<Real>& data);

// The mean target of the seeds one hop away, and of those two hops away other than the node itself. Each is shrunk
// towards 0 where such seeds are few.
template <class Real>
std::array<Rows<Real>, 2> nearby_labels(const NodeData<Real>& data, const Training<Real>& training);

}  // namespace tvgraph::evidence
