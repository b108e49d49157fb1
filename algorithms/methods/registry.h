#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <tuple>

#include "algorithms/engine/plan.h"
#include "tvgraph/options.h"

namespace tvgraph {

template <class Real>
class Problem;
template <class Real>
class Rows;

// The iterations of the paper's experiment, which its methods run unless told otherwise.
inline constexpr std::uint64_t kPublishedIterations = 2000;
// The limit of a method that has a stopping rule, and should never meet it.
inline constexpr std::uint64_t kMostIterations = 100000;

// A method. Each is defined in a file of its own, which says what it computes, and named in methods.def.
struct MethodDefinition {
  // Returns a row for every node, and sets what it knows of problem.summary.
  template <class Real>
  using Solver = Rows<Real> (*)(const Problem<Real>&);

  bool takes(std::string_view option) const;

  std::string_view name;
  std::string_view options;  // those that it takes, of the ones that not every method does; apart by blanks
  std::tuple<Solver<float>, Solver<double>> solvers;
  // The most fields that it holds at once, for seeds of that many columns. The precision is set by the caller.
  Footprint (*footprint)(Task task, std::size_t columns) = nullptr;
  bool needs_double = false;
  bool takes_sparse_rows = false;  // when the classes are many
};

#define TVGRAPH_METHOD(method) extern const MethodDefinition method;
#include "algorithms/methods/methods.def"
#undef TVGRAPH_METHOD

// By the value of their Method.
std::span<const MethodDefinition* const> all_methods();
std::span<const std::string_view> method_names();
// Throws UsageError for a value that is no method's.
const MethodDefinition& definition_of(Method method);

// The one that problem.options names.
template <class Real>
Rows<Real> run_method(const Problem<Real>& problem) {
  return std::get<MethodDefinition::Solver<Real>>(definition_of(problem.options.method).solvers)(problem);
}

// Whether a product of a few such numbers is safe in single precision.
inline bool moderate(double value) { return value > 1e-9 && value < 1e9; }

// Single precision halves the memory and the time, so it is used unless it could show. Extreme labels or options call
// for double too.
Precision usual_precision(Method method, const GraphInfo& graph);

// Whether it keeps only the likely classes of each node.
bool uses_sparse_rows(Method method, Task task, std::size_t columns, Precision precision);

Footprint footprint_of(Method method, Task task, std::size_t columns, Precision precision);

}  // namespace tvgraph
