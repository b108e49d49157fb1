#pragma once

#include "algorithms/engine/plan.h"
#include "tvgraph/options.h"

// The methods. Each returns a row for every node, and sets what it knows of problem.summary. Each has a file of its
// own, which says what it computes and instantiates it for float and double.
namespace tvgraph {

template <class Real>
class Problem;
template <class Real>
class Rows;

template <class Real>
Rows<Real> label_propagation(const Problem<Real>& problem);
// Accelerated or not, as the options say.
template <class Real>
Rows<Real> nesterov(const Problem<Real>& problem);
template <class Real>
Rows<Real> message_passing(const Problem<Real>& problem);
template <class Real>
Rows<Real> total_variation(const Problem<Real>& problem);
// These three need seeds that differ.
template <class Real>
Rows<Real> poisson_tv(const Problem<Real>& problem);
template <class Real>
Rows<Real> auto_classes(const Problem<Real>& problem);
template <class Real>
Rows<Real> auto_values(const Problem<Real>& problem);

// The one that problem.options names.
template <class Real>
Rows<Real> run_method(const Problem<Real>& problem);

// Whether a product of a few such numbers is safe in single precision.
inline bool moderate(double value) { return value > 1e-9 && value < 1e9; }

// Single precision halves the memory and the time, so it is used unless it could show. Extreme labels or options call
// for double too.
Precision usual_precision(Method method, const GraphInfo& graph);

// The most fields that `method` holds at once.
Footprint footprint_of(Method method, Task task, std::size_t columns, Precision precision);

}  // namespace tvgraph
