#include "algorithms/analysis/unreached.h"

#include "algorithms/analysis/top_k.h"
#include "storage/sort/number_sorter.h"
#include "storage/store/column.h"

namespace tvgraph {

Unreached find_unreached(const Store& store, ResultReader& result, std::size_t most, const Context& context,
                         const std::function<bool(Node)>& counts) {
  constexpr Node kPollEvery = 65536;
  ColumnReader<std::uint32_t> components(store.database(), store.graph().component);
  ColumnReader<std::uint32_t> neighbours(store.database(), store.graph().neighbours);
  NumberSorter<Wide> sorter(context, context.workspace() / 2);  // by component, and its hub first
  for (Node node = 0; node < store.graph().nodes; ++node) {
    if (node % kPollEvery == 0) context.throw_if_cancelled();
    if (result.row(node).status != NodeStatus::kUnreached || (counts && !counts(node))) continue;
    sorter.add({.low = std::uint64_t{~neighbours[node]} << 32 | node, .high = components[node]});
  }

  Unreached unreached{.nodes = sorter.size()};
  TopK<UnreachedComponent> largest(most);
  UnreachedComponent current;
  std::uint64_t component = 0;
  const auto close = [&] {
    if (current.nodes == 0) return;
    ++unreached.count;
    largest.offer(std::exchange(current, {}));
  };
  sorter.drain([&](std::span<const Wide> nodes) {
    for (const Wide& node : nodes) {
      if (std::exchange(component, node.high) != node.high) close();
      if (current.nodes++ == 0) current.hub = static_cast<Node>(node.low);
    }
  });
  close();
  unreached.largest = largest.take();
  return unreached;
}

}  // namespace tvgraph
