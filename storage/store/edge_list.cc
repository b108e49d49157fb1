// The descriptions may not fit in memory, so each end gets its own while the edges are sorted by that end.
#include "storage/store/edge_list.h"

#include <bit>
#include <string>

#include "storage/sort/record_sorter.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {
namespace {

// Asks for a node's description only when the node changes.
class LastDescription {
 public:
  explicit LastDescription(const DescribeNode& describe) : describe_(describe) {}

  std::string_view of(Node node) {
    if (node != node_) text_ = describe_(node);
    node_ = node;
    return text_;
  }

 private:
  const DescribeNode& describe_;
  Node node_ = ~Node{0};
  std::string_view text_;
};

}  // namespace

void list_edges(const Store& store, const Context& context, const DescribeNode& describe,
                const DescribedEdgeSink& sink) {
  const GraphReader graph(store.database(), store.graph());
  const std::size_t memory = context.workspace() / 5 * 2;
  const auto step = [&](std::string_view stage, std::uint64_t& done) {
    constexpr std::uint64_t kReportEvery = 65536;
    if (done++ % kReportEvery != 0) return;
    context.throw_if_cancelled();
    context.progress({stage, "edges", done, graph.info().edges});
  };

  NumberSorter<Wide> by_target(context, memory);
  std::uint64_t done = 0;
  for (const Stripe& stripe : graph.layout().stripes) {
    graph.for_each_arc(stripe, [&](Node target, Node source, float weight) {
      if (source > target) return;
      by_target.add({.low = std::bit_cast<std::uint32_t>(weight), .high = std::uint64_t{target} << 32 | source});
      step("reading", done);
    });
  }

  RecordSorter by_source(context, memory);
  LastDescription targets(describe);
  std::string record;
  done = 0;
  by_target.drain([&](std::span<const Wide> edges) {
    for (const Wide& edge : edges) {
      record = bytes_of(static_cast<std::uint32_t>(edge.low));
      record += targets.of(static_cast<Node>(edge.high >> 32));
      by_source.add(bytes_of(big_endian(std::rotl(edge.high, 32))), record);
      step("sorting", done);
    }
  });

  LastDescription sources(describe);
  done = 0;
  by_source.drain([&](std::string_view key, std::string_view value) {
    const auto weight = take<float>(value);
    sink(sources.of(big_endian(load<Node>(key.data()))), value, weight);
    step("writing", done);
  });
}

}  // namespace tvgraph
