#pragma once

#include "algorithms/learning/trials.h"

namespace tvgraph::learning {

// A class for each row of the sample whose label the fold has not seen, if it is in the surest `share` of that class by
// the weighted scores of the `teachers`; else -1.
std::vector<int> pseudo_labels(const Study& study, std::uint8_t fold,
                               const std::vector<std::pair<const Trial*, float>>& teachers, double share);

}  // namespace tvgraph::learning
