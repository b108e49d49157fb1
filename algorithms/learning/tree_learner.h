#pragma once

#include "algorithms/learning/row_store.h"
#include "algorithms/model/forest.h"
#include "algorithms/model/objective.h"

namespace tvgraph::learning {

// A few small trees are enough to tell which columns count.
enum class Effort { kQuick, kFull };

// Gradient-boosted trees, whose number and depth grow with the rows. Those must be dense. `categorical` tells which of
// the first inputs hold codes. It uses one thread and bounded memory, and gives the same bits on every run. Throws
// Interrupted, and Error when XGBoost fails.
Forest fit_trees(const TrainingRows& rows, const std::vector<bool>& categorical, const Objective& objective,
                 Effort effort = Effort::kFull);

}  // namespace tvgraph::learning
