#pragma once

#include "algorithms/problem/seeds.h"

namespace tvgraph {

// Throws UsageError or InputError for what cannot be learned as of a time. Warns of labels that are earlier than their
// nodes, and of labels with no time on rows that have one. Returns how long a label takes to be known.
double check_times(const Store& store, const Seeds& seeds, const LearnOptions& options, const Context& context);

}  // namespace tvgraph
