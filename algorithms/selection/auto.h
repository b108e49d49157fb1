#pragma once

#include "algorithms/problem/problem.h"

// The two halves of auto. Both need seeds that differ.
namespace tvgraph::selection {

template <class Real>
Rows<Real> auto_classes(const Problem<Real>& problem);
template <class Real>
Rows<Real> auto_values(const Problem<Real>& problem);

}  // namespace tvgraph::selection
