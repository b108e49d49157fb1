#pragma once

#include <optional>

#include "algorithms/model/model.h"
#include "algorithms/problem/problem.h"
#include "algorithms/relations/known_labels.h"
#include "storage/store/cases.h"

// auto: tries candidates on seeds that it holds out, from the cheapest, and weighs those that it tried.
namespace tvgraph::learning {

// How large an engine it runs in. Diffusion alone needs only a few fields, and keeps more of the graph in memory.
enum class Scope { kDiffusion, kEverything };

// The one to start in.
Scope first_scope(const Inputs& inputs, const GraphInfo& graph);
struct Workload {
  Task task;
  std::size_t columns;
  std::uint64_t seeds = 0;
  bool reads_relations = false;
  bool timed = false;
};
Footprint footprint_of(Scope scope, const Workload& workload, Precision precision, const Context& context);

template <class Real>
struct Learned {
  Rows<Real> x;
  Model model;
  std::vector<Scalars<float>> votes;  // of each source in the summary's evidence, if several were weighed
  std::optional<KnownLabels> labels;  // where the model reads them, or they have times
  Instant as_of;
  std::optional<Cases> held_out;
};

// Empty when it needs the wider scope.
template <class Real>
std::optional<Learned<Real>> learn_automatically(const Problem<Real>& problem, Scope scope);

}  // namespace tvgraph::learning
