#pragma once

#include "algorithms/learning/row_store.h"
#include "algorithms/model/objective.h"

namespace tvgraph::learning {

// For each column, what a few trees gain from it, in units of the most that they gain from a shuffled column (Kursa and
// Rudnicki, "Feature Selection with the Boruta Package", 2010). The columns are those of `cells`, of which
// `categorical` tells the kinds, and then those of `values`.
std::vector<double> gains_over_chance(const Matrix& cells, const std::vector<bool>& categorical, const Matrix& values,
                                      const SparseMatrix& targets, const Objective& objective, const Context& context);

}  // namespace tvgraph::learning
