#include "algorithms/analysis/unreached.h"

#include "algorithms/analysis/top_k.h"
#include "storage/sort/number_sorter.h"
#include "storage/store/column.h"

namespace tvgraph {

Islands find_islands(const Store& store, ResultReader& result, std::size_t most, const Context& context) {
  constexpr Node kPollEvery = 65536;
  ColumnReader<std::uint32_t> components(store.database(), store.graph().component);
  ColumnReader<std::uint32_t> neighbours(store.database(), store.graph().neighbours);
  NumberSorter<Wide> sorter(context, context.workspace() / 2);  // by component, and its hub first
  for (Node node = 0; node < store.graph().nodes; ++node) {
    if (node % kPollEvery == 0) context.throw_if_cancelled();
    if (result.row(node).status != NodeStatus::kUnreached) continue;
    sorter.add({.low = std::uint64_t{~neighbours[node]} << 32 | node, .high = components[node]});
  }

  Islands islands{.nodes = sorter.size()};
  Best<Island> largest(most);
  Island island;
  std::uint64_t component = 0;
  const auto close = [&] {
    if (island.nodes == 0) return;
    ++islands.count;
    largest.offer(std::exchange(island, {}));
  };
  sorter.drain([&](std::span<const Wide> nodes) {
    for (const Wide& node : nodes) {
      if (std::exchange(component, node.high) != node.high) close();
      if (island.nodes++ == 0) island.hub = static_cast<Node>(node.low);
    }
  });
  close();
  islands.largest = largest.take();
  return islands;
}

}  // namespace tvgraph
