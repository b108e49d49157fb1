#include "tools/bench/gathers.h"

#include "algorithms/engine/program.h"
#include "tools/bench/timing.h"

namespace tvgraph::bench {

std::vector<TimedGather> time_gathers(Store& store, std::size_t columns, const Context::Limits& limits) {
  const Context context(limits);
  const GraphInfo& graph = store.graph();
  Engine engine(store.database(), graph, {sizeof(float), columns, 1, 1, 1, 1, columns == 1}, context);
  Rows<float> x(engine, columns, Use::kGathered);
  x.fill([](Node node, std::span<float> row) { std::fill(row.begin(), row.end(), static_cast<float>(node % 7)); });
  const Scalars<float> s(engine, Use::kGathered, [](Node node) { return 1 + node % 3; });
  Rows<float> rows(engine, columns);
  Scalars<float> numbers(engine);

  const auto copy = [](auto from, auto to) {
    for (std::size_t k = 0; k < to.size(); ++k) to[k] = from[k];
  };
  const auto timed = [&](const char* name, std::size_t floats_per_node, const std::function<void()>& pass) {
    pass();  // to fill the caches
    return TimedGather{name, median_seconds(9, pass),
                       graph.adjacency_bytes + graph.nodes * floats_per_node * sizeof(float)};
  };
  return {
      timed("neighbour sum", 2 * columns, [&] { each_node(engine, neighbour_sum(x), write(rows)).apply(copy); }),
      timed("variation", columns + 1,
            [&] { each_node(engine, variation(x), write(numbers)).apply([](float from, float& to) { to = from; }); }),
      timed("flow", 2 * columns + 1, [&] { each_node(engine, flow(x, s), write(rows)).apply(copy); })};
}

}  // namespace tvgraph::bench
