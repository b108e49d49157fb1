#pragma once

#include "algorithms/learning/ensemble.h"

namespace tvgraph::learning {

// The held-out seeds' estimates period by period. Empty unless the folds go by time.
std::vector<Period> backtest(const Study& study, const Ensemble& ensemble);

}  // namespace tvgraph::learning
