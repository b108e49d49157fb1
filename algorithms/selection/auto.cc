// auto: tries methods on seeds that it holds out, and runs the best on all of them.
#include "algorithms/selection/auto.h"

#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/poisson_tv/poisson_tv.h"
#include "algorithms/methods/registry.h"
#include "algorithms/selection/update.h"

namespace tvgraph {
namespace {

template <class Real>
Rows<Real> automatic(const Problem<Real>& problem) {
  if (std::optional<Rows<Real>> constant = constant_answer(problem)) {
    problem.summary.choice = "auto had nothing to choose: every seed has the same label";
    return std::move(*constant);
  }
  if (problem.earlier) {
    if (std::optional<Rows<Real>> updated = selection::update_earlier(problem)) return std::move(*updated);
  }
  problem.wants_evidence = problem.features.has_value();
  if (problem.wants_evidence) return {problem.engine, 1};
  return problem.seeds.task() == Task::kClassify ? selection::auto_classes(problem) : selection::auto_values(problem);
}

Footprint footprint(Task task, std::size_t columns) {
  if (task == Task::kRegress) {
    return {.columns = kFloodFillColumns,
            .gathered_rows = 1,
            .gathered_scalars = 1,
            .other_rows = 1,
            .other_scalars = 7,
            .gathers_pairs = true};
  }
  return {.columns = columns,
          .gathered_rows = 1,
          .gathered_scalars = 1,
          .other_rows = 4,
          .other_scalars = 4,
          .gathers_pairs = columns == 1};
}

}  // namespace

const MethodDefinition kAutoMethod = {.name = "auto",
                                      .options = "epsilon class_shares",
                                      .solvers = {automatic<float>, automatic<double>},
                                      .footprint = footprint,
                                      .takes_sparse_rows = true};

}  // namespace tvgraph
