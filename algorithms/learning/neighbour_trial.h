#pragma once

#include "algorithms/problem/seeds.h"

namespace tvgraph::learning {

// Whether a graph of nearest rows is worth making from the store's features. It is unless there are seeds enough to
// show otherwise: on a sample of them, the vote of the nearest adds next to nothing to trees and a linear model.
bool nearest_rows_may_help(const Store& store, const Seeds& seeds, const Context& context);

}  // namespace tvgraph::learning
