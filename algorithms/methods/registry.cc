#include "algorithms/methods/registry.h"

#include <algorithm>
#include <array>
#include <string>

#include "algorithms/problem/class_row.h"
#include "storage/base/option_values.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

constexpr std::array kMethods = {
#define TVGRAPH_METHOD(method) &(method),
#include "algorithms/methods/methods.def"
#undef TVGRAPH_METHOD
};

}  // namespace

bool MethodDefinition::takes(std::string_view option) const {
  return (" " + std::string(options) + " ").find(" " + std::string(option) + " ") != std::string::npos;
}

std::span<const MethodDefinition* const> all_methods() { return kMethods; }

std::span<const std::string_view> method_names() {
  static const auto names = [] {
    std::array<std::string_view, kMethods.size()> all;
    std::transform(kMethods.begin(), kMethods.end(), all.begin(), [](const auto* method) { return method->name; });
    return all;
  }();
  return names;
}

Method method_named(std::string_view name) { return static_cast<Method>(parse_choice("method", name, method_names())); }

const MethodDefinition& definition_of(Method method) {
  const auto index = static_cast<std::size_t>(method);
  if (index >= kMethods.size()) throw UsageError("there is no method number " + std::to_string(index));
  return *kMethods.at(index);
}

Precision usual_precision(Method method, const GraphInfo& graph) {
  constexpr std::uint64_t kLongestSum = 1 << 22;  // of floats, before it loses too many digits
  const bool plain_graph =
      moderate(graph.min_weight) && moderate(graph.max_weight) && graph.max_neighbours <= kLongestSum;
  return plain_graph && !definition_of(method).needs_double ? Precision::kSingle : Precision::kDouble;
}

bool uses_sparse_rows(Method method, Task task, std::size_t columns, Precision precision) {
  return definition_of(method).takes_sparse_rows && task == Task::kClassify && columns > kMostDenseClasses &&
         precision != Precision::kDouble;
}

Footprint footprint_of(Method method, Task task, std::size_t columns, Precision precision) {
  const bool sparse = uses_sparse_rows(method, task, columns, precision);
  Footprint footprint = definition_of(method).footprint(task, sparse ? kSparseWidth : columns);
  footprint.sparse_columns = sparse ? columns : 0;
  footprint.real_bytes = precision == Precision::kDouble ? sizeof(double) : sizeof(float);
  return footprint;
}

}  // namespace tvgraph
