#pragma once

#include <span>

#include "algorithms/analysis/evaluate.h"

// evaluate(), for the results whose scores stand each by itself.
namespace tvgraph {

// A truth of one class lists the positives, and every other node is a negative.
Evaluation evaluate_ranking(const Store& store, ResultReader& result, LabelSource& truth, const Context& context);
Evaluation evaluate_label_sets(const Store& store, ResultReader& result, LabelSource& truth, const Context& context);

void require_nodes(const Evaluation& evaluation, const LabelSource& truth);

// Warns of the classes that only the truth has.
void warn_of_unlearned(std::span<const std::string> unlearned, std::span<const std::string> learned,
                       const Context& context);

}  // namespace tvgraph
