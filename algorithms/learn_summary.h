#pragma once

#include <string>

#include "tvgraph/options.h"

namespace tvgraph {

// One JSON object, on one line. A result keeps it.
std::string to_json(const LearnSummary& summary);
// What that object holds. Throws StoreError when `json` is no such object.
LearnSummary parse_learn_summary(const std::string& json);

// "features 55%, neighbours' labels 45%; linked nodes tend to differ". Empty where only diffusion was tried.
std::string describe_evidence(const LearnSummary& summary);

}  // namespace tvgraph
