#pragma once

#include <optional>

#include "algorithms/model/model.h"
#include "algorithms/problem/problem.h"

// auto: tries candidates on seeds that it holds out, from the cheapest, and weighs those that it tried.
namespace tvgraph::learning {

// How large an engine it runs in. Diffusion alone needs only a few fields, and keeps more of the graph in memory.
enum class Scope { kDiffusion, kEverything };

// The one to start in.
Scope first_scope(const Inputs& inputs, const GraphInfo& graph);
Footprint footprint_of(Scope scope, Task task, std::size_t columns, std::uint64_t seeds, Precision precision,
                       const Context& context);

template <class Real>
struct Learned {
  Rows<Real> x;
  Model model;
  std::vector<Scalars<float>> votes;  // of each source in the summary's evidence, if several were weighed
};

// Empty when it needs the wider scope.
template <class Real>
std::optional<Learned<Real>> learn_automatically(const Problem<Real>& problem, Scope scope);

}  // namespace tvgraph::learning
