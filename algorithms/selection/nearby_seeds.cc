#include "algorithms/selection/nearby_seeds.h"

#include "algorithms/selection/constants.h"

namespace tvgraph::selection {

template <class Real>
bool surprises_are_local(const Problem<Real>& problem, const Scalars<Real>& roles) {
  Engine& engine = problem.engine;
  Scalars<Real> near(engine, Use::kGathered);
  Scalars<Real> next(engine);
  for (int hops = 0;; ++hops) {
    double far = 0;
    each_node(engine, read(roles), read(next), write(near), sum(far))
        .apply([](Real role, Real reached, Real& is_near, double& count) {
          is_near = reached > 0 || role == as_number<Real>(SeedRole::kSettled) ? 1 : 0;
          count += is_near == 0 && role == as_number<Real>(SeedRole::kSurprising);
        });
    if (far == 0 || hops == kMostHopsToASeed) return far == 0;
    each_node(engine, neighbour_sum(near), read(near), write(next)).apply([](auto around, Real own, Real& reached) {
      reached = around[0] + own;
    });
  }
}

template bool surprises_are_local(const Problem<float>&, const Scalars<float>&);
template bool surprises_are_local(const Problem<double>&, const Scalars<double>&);

}  // namespace tvgraph::selection
