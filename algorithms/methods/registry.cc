#include "algorithms/methods/registry.h"

#include "algorithms/problem/problem.h"

namespace tvgraph {

template <class Real>
Rows<Real> run_method(const Problem<Real>& problem) {
  switch (problem.options.method) {
    case Method::kLp:
      return label_propagation(problem);
    case Method::kNesterov:
    case Method::kNesterovAccelerated:
      return nesterov(problem);
    case Method::kMessagePassing:
      return message_passing(problem);
    case Method::kTv:
      return total_variation(problem);
    case Method::kPoissonTv:
    case Method::kAuto:
      break;
  }
  const bool automatic = problem.options.method == Method::kAuto;
  if (problem.lowest() == problem.highest()) {
    problem.summary.method = Method::kPoissonTv;
    if (automatic) problem.summary.choice = "auto had nothing to choose: every seed has the same label";
    return problem.start(problem.given, {problem.lowest()});
  }
  if (!automatic) return poisson_tv(problem);
  return problem.seeds.task() == Task::kClassify ? auto_classes(problem) : auto_values(problem);
}

template Rows<float> run_method(const Problem<float>&);
template Rows<double> run_method(const Problem<double>&);

Precision usual_precision(Method method, const GraphInfo& graph) {
  constexpr std::uint64_t kLongestSum = 1 << 22;  // of floats, before it loses too many digits
  const bool needs_proof = method == Method::kTv;
  const bool plain_graph =
      moderate(graph.min_weight) && moderate(graph.max_weight) && graph.max_neighbours <= kLongestSum;
  return plain_graph && !needs_proof ? Precision::kSingle : Precision::kDouble;
}

Footprint footprint_of(Method method, Task task, std::size_t columns, Precision precision) {
  const bool one_column = columns == 1 || method == Method::kMessagePassing;
  const auto holding = [&](std::size_t gathered_rows, std::size_t gathered_scalars, std::size_t other_rows,
                           std::size_t other_scalars) {
    const std::size_t real_bytes = precision == Precision::kDouble ? sizeof(double) : sizeof(float);
    return Footprint{real_bytes,
                     columns,
                     gathered_rows,
                     gathered_scalars,
                     other_rows,
                     other_scalars,
                     one_column && gathered_scalars > 0};
  };
  switch (method) {
    case Method::kLp:
      return holding(2, 0, 0, 2);
    case Method::kNesterov:
    case Method::kNesterovAccelerated:
      return holding(1, 1, 2, 1);
    case Method::kMessagePassing:
      return holding(1, 5, 2, 3);
    case Method::kTv:
      return holding(2, 1, 2, 3);
    case Method::kPoissonTv:
    case Method::kAuto:
      break;
  }
  const bool automatic = method == Method::kAuto;
  if (task == Task::kClassify) return automatic ? holding(1, 1, 4, 4) : holding(1, 1, 3, 2);
  columns = 2;  // of the flood; all else has one
  return automatic ? holding(1, 1, 1, 7) : holding(1, 0, 1, 4);
}

}  // namespace tvgraph
