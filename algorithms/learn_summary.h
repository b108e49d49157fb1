#pragma once

#include <string>

#include "tvgraph/options.h"

namespace tvgraph {

// One JSON object, on one line. A result keeps it.
std::string to_json(const LearnSummary& summary);
// What that object holds. Throws StoreError when `json` is no such object.
LearnSummary parse_learn_summary(const std::string& json);

// `average precision for "fraud"`
std::string name_of(const Estimate& estimate);
// One of its numbers, as "83.1%" or "0.831".
std::string show(const Estimate& estimate, double number);
// "accuracy 83.1% (90% interval 80.2% to 85.7%; guessing gets 30.1%)"
std::string describe(const Estimate& estimate);

// "features 55%, neighbours' labels 45%; linked nodes tend to differ". Empty where only diffusion was tried.
std::string describe_evidence(const LearnSummary& summary);
// The first few of its parts, with semicolons between them.
std::string describe_parts(const LearnSummary& summary);

}  // namespace tvgraph
