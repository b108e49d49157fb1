#include "algorithms/problem/reach.h"

#include "storage/base/buffer.h"
#include "storage/store/column.h"

namespace tvgraph {

Reach::Reach(const Store& store, const Seeds& seeds, const Context& context) : shares_(context.temp_dir()) {
  struct Count {
    Node nodes;
    Node seeds;
  };
  const GraphInfo& graph = store.graph();
  ColumnReader<Node> components(store.database(), graph.component);
  ColumnReader<double> degrees(store.database(), graph.degrees);
  // As many components at a time as there is room to count.
  const std::uint64_t window = std::min<std::uint64_t>(graph.components, context.workspace() / 2 / sizeof(Count));
  for (std::uint64_t first = 0; first < graph.components; first += window) {
    context.throw_if_cancelled();
    const Buffer<Count> counts(window);
    const bool connected = graph.components == 1;
    if (connected) counts[0] = {static_cast<Node>(graph.nodes), static_cast<Node>(seeds.count())};
    Seeds::Cursor labels(seeds);
    for (Node node = 0; node < graph.nodes && !connected; ++node) {
      const bool seed = labels.next().has_value();
      const std::uint64_t index = components[node] - first;
      if (index >= window) continue;
      ++counts[index].nodes;
      counts[index].seeds += seed ? 1 : 0;
    }

    const Spill earlier = std::exchange(shares_, Spill(context.temp_dir()));
    SpillReader earlier_shares(earlier);
    for (Node node = 0; node < graph.nodes; ++node) {
      float share = first == 0 ? 0 : earlier_shares.get<float>();
      const std::uint64_t index = connected ? 0 : components[node] - first;
      if (index < window && counts[index].seeds > 0) {
        share = static_cast<float>(static_cast<double>(counts[index].seeds) / counts[index].nodes);
        ++nodes_;
        const double degree = degrees[node];
        max_degree_ = std::max(max_degree_, degree);
        total_degree_ += degree;
      }
      shares_.put(share);
    }
  }
}

}  // namespace tvgraph
