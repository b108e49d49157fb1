#pragma once

#include "algorithms/learning/ensemble.h"
#include "storage/store/cases.h"

namespace tvgraph::learning {

// The held-out seeds' estimates period by period. Empty unless the folds go by time.
std::vector<Period> backtest(const Study& study, const Ensemble& ensemble);

// What they got, to keep with the result. Of very many it has an even share, in which each class is as common as among
// all.
Cases held_out_cases(const Study& study, const Ensemble& ensemble);

}  // namespace tvgraph::learning
