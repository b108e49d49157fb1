#include "tools/bench/graphs.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "storage/store/dictionary.h"
#include "tools/generate/generators.h"

namespace tvgraph::bench {
namespace {

using AddEdge = std::function<void(GeneratedEdge, double weight)>;

class Generated : public EdgeSource {
 public:
  explicit Generated(std::function<void(const AddEdge&)> generate) : generate_(std::move(generate)) {}

  void read(const Context& /*context*/, const EdgeSink& sink) override {
    EdgeBatch batch;
    generate_([&](GeneratedEdge edge, double weight) {
      batch.add_edge(std::to_string(edge.source), std::to_string(edge.target), weight);
      if (!batch.full()) return;
      sink(batch);
      batch.clear();
    });
    if (batch.size() > 0) sink(batch);
  }
  std::string name() const override { return "the generated graph"; }

 private:
  std::function<void(const AddEdge&)> generate_;
};

class SpreadSeeds : public LabelSource {
 public:
  SpreadSeeds(const Store& store, std::size_t columns) : store_(store), columns_(columns) {}

  void read(const Context& /*context*/, const LabelSink& sink) override {
    const std::uint64_t nodes = store_.graph().nodes;
    const std::uint64_t count = std::min<std::uint64_t>(nodes, 1000);
    Dictionary dictionary(store_.database(), store_.graph());
    Random random(1, 0);
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::string label = columns_ > 1 ? std::to_string(i % columns_) : std::to_string(random.normal());
      sink({dictionary.id(static_cast<Node>((2 * i + 1) * nodes / (2 * count))), label, i + 1});
    }
  }
  std::string name() const override { return "the generated seeds"; }

 private:
  const Store& store_;
  std::size_t columns_;
};

}  // namespace

std::unique_ptr<EdgeSource> make_graph(Kind kind, int scale) {
  const double nodes = std::ldexp(4e6, scale - 22);
  return std::make_unique<Generated>([=](const AddEdge& add) {
    if (kind == Kind::kRmat) {
      const Rmat graph(scale, 16, 1);
      for (std::uint64_t i = 0; i < graph.edges(); ++i) add(graph.edge(i), 1);
    } else if (kind == Kind::kGrid) {
      const auto side = static_cast<std::uint64_t>(std::sqrt(nodes));
      for (std::uint64_t node = 0; node < side * side; ++node) {
        if ((node + 1) % side != 0) add({node, node + 1}, 1);
        if (node + side < side * side) add({node, node + side}, 1);
      }
    } else {
      Random random(1, 0);
      const Clusters graph{.clusters = 10, .size = static_cast<std::uint64_t>(nodes / 10)};
      graph.for_each_edge([&](GeneratedEdge edge) { add(edge, 0.5 + random.uniform()); });
    }
  });
}

std::unique_ptr<LabelSource> make_seeds(const Store& store, std::size_t columns) {
  return std::make_unique<SpreadSeeds>(store, columns);
}

}  // namespace tvgraph::bench
