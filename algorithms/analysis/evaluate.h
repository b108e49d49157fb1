#pragma once

#include "algorithms/analysis/truth.h"
#include "tvgraph/results.h"

namespace tvgraph {

// Scores the cases that `counts` picks, or all. `classes` has the result's, and then those that only the truth has.
Evaluation score_cases(const Cases& cases, const ResultInfo& result, const std::vector<std::string>& classes,
                       const Context& context, const std::function<bool(const Case&)>& counts = nullptr);

// Scores a stored result on the nodes that were not its seeds, or with a null `truth` on those that it held out. Of the
// options it heeds all but the list of nodes, which is `among`. Throws InputError when no node is left.
Evaluation evaluate(const Store& store, LabelSource* truth, const EvaluateOptions& options,
                    std::optional<std::vector<Node>> among, const Context& context);

}  // namespace tvgraph
