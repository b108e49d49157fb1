#pragma once

#include "algorithms/learning/ensemble.h"

namespace tvgraph::learning {

// How far each part moves the scores of a member that has learned from all the seeds, in the mean over a few of them.
std::map<std::string, double> importance_of(const Study& study, Transforms& transforms, const Member& member,
                                            const Scaler& scaler);

// The first few parts of an ensemble, each with its share of all. A trial that has no columns counts as one.
std::vector<Evidence> most_important_parts(const Ensemble& ensemble);

}  // namespace tvgraph::learning
