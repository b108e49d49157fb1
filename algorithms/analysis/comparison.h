#pragma once

#include "algorithms/analysis/evaluate.h"

namespace tvgraph {

// Throws InputError unless the two results have the same task and classes.
void require_comparable(const Store& store, const std::string& name, const std::string& other);

// Our scores less theirs, on the cases that both have. The interval is a jackknife's over groups of nodes, so a node's
// several labels count as one piece of evidence. Throws InputError where they share too few.
std::vector<Difference> compare(const Cases& ours, const Cases& theirs, const ResultInfo& result,
                                const std::vector<std::string>& classes, const std::string& of_class,
                                const Context& context);

}  // namespace tvgraph
