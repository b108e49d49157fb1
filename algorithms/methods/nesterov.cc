// The paper's Algorithms 3 and 4: Nesterov's loop, with the seeds' error from a sum over the whole graph.
#include "algorithms/methods/nesterov_loop.h"
#include "algorithms/methods/registry.h"

namespace tvgraph {
namespace {

template <class Real>
class GlobalProjection {
 public:
  explicit GlobalProjection(const Problem<Real>& problem) : problem_(problem) {}

  auto misses() { return sum(squares_); }
  static void note(double& total, double miss) { total += miss; }
  void settle() {}
  auto factors() const {
    const double error = std::sqrt(squares_ / (2 * problem_.given.count));
    return constant(static_cast<Real>(pull_factor(problem_.options.epsilon.value_or(0), error)));
  }

 private:
  const Problem<Real>& problem_;
  double squares_ = 0;
};

template <class Real>
Rows<Real> nesterov(const Problem<Real>& problem) {
  GlobalProjection of_result(problem);
  GlobalProjection of_z(problem);
  return nesterov_loop(problem, of_result, of_z);
}

Footprint footprint(Task /*task*/, std::size_t columns) {
  return {.columns = columns,
          .gathered_rows = 1,
          .gathered_scalars = 1,
          .other_rows = 2,
          .other_scalars = 1,
          .gathers_pairs = columns == 1};
}

}  // namespace

const MethodDefinition kNesterovMethod = {.name = "nesterov",
                                          .options = "epsilon mu",
                                          .solvers = {nesterov<float>, nesterov<double>},
                                          .footprint = footprint};

const MethodDefinition kNesterovAcceleratedMethod = {.name = "nesterov-accelerated",
                                                     .options = "epsilon mu kappa",
                                                     .solvers = {nesterov<float>, nesterov<double>},
                                                     .footprint = footprint};

}  // namespace tvgraph
