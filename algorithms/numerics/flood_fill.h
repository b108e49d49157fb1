#pragma once

#include "algorithms/problem/problem.h"

namespace tvgraph {

// Each row of `mix` sums to 1, or is blank: all 0. Blank rows take the mean of their other neighbours, a hop a pass;
// those still blank after a few passes copy the nearest row. None is left in a component that has a row. `mix` should
// be a gathered field.
template <class Real>
void flood_fill(const Problem<Real>& problem, Rows<Real>& mix);

}  // namespace tvgraph
