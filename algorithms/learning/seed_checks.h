#pragma once

#include "algorithms/learning/ensemble.h"

namespace tvgraph::learning {

// Warns when the seeds are unlike the other nodes, so that what held-out seeds show may not hold for those: when they
// lie close together, repeat each other, or have the classes in other shares.
void check_seeds(Study& study, const Ensemble& ensemble);

// Whether linked seeds are clearly less alike than seeds at random. False if that was not measured on the way.
bool linked_nodes_differ(const Study& study, Trials& trials);

}  // namespace tvgraph::learning
