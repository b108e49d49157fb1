#pragma once

#include "algorithms/problem/problem.h"

namespace tvgraph {

// Writes a method's rows as a result's table, not yet committed. For classes a row becomes scores that sum to 1, and
// the largest is the label. Counts the contradicted seeds in the summary, and warns of a result that is of little use.
template <class Real>
ResultInfo save_result(Database& database, const Problem<Real>& problem, const Rows<Real>& x);

}  // namespace tvgraph
