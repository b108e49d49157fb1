#include "algorithms/numerics/flood_fill.h"

#include "algorithms/numerics/nearest_rows.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph {

template <class Real>
void flood_fill(const Problem<Real>& problem, Rows<Real>& mix) {
  Engine& engine = problem.engine;
  double filled = 0;
  each_node(engine, read(mix), sum(filled)).apply([](auto row, double& count) { count += row_sum(row) > 0; });
  if (filled >= static_cast<double>(problem.reach.nodes())) return;

  constexpr int kMostPasses = 16;  // about what the search costs
  // The passes add up whole rows, which sparse ones do not allow.
  for (int pass = 0; pass < kMostPasses && !problem.sparse; ++pass) {
    Rows<Real> next(engine, mix.columns());
    double fresh = 0;
    each_node(engine, neighbour_sum(mix), read(mix), write(next), sum(fresh))
        .apply([](auto around, auto row, auto next_row, double& count) {
          const bool blank = row_sum(row) == 0;
          for (std::size_t k = 0; k < row.size(); ++k) next_row[k] = blank ? around[k] : row[k];
          if (blank) count += normalise(next_row);
        });
    each_node(engine, read(next), write(mix)).apply([](auto from, auto to) {
      for (std::size_t k = 0; k < to.size(); ++k) to[k] = from[k];
    });
    problem.count_iteration();
    filled += fresh;
    if (fresh == 0 || filled >= static_cast<double>(problem.reach.nodes())) return;
  }
  copy_nearest_rows(engine, problem.database, mix.state());
}

template void flood_fill(const Problem<float>&, Rows<float>&);
template void flood_fill(const Problem<double>&, Rows<double>&);

}  // namespace tvgraph
