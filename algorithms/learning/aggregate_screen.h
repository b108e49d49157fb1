#pragma once

#include "algorithms/model/aggregate.h"
#include "algorithms/numerics/matrix.h"
#include "storage/base/spill.h"

namespace tvgraph::learning {

struct Screened {
  Aggregates aggregates;
  Matrix values;  // of those alone
};

// Drops the proposals that never vary or repeat another, and where too many are left those that say least of the
// targets. `values` has a row of them all for each row of `targets`. Gives the rest their scale of ranks.
Screened screen_aggregates(std::vector<Aggregate> proposals, const Spill& values, const Matrix& targets);

// For each column, how far the targets' means differ between ranges of its values, in standard errors of chance.
std::vector<double> relevances_of(const Matrix& columns, const Matrix& targets);

}  // namespace tvgraph::learning
