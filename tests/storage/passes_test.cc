// The passes over the arcs that only read a store.
#include <gtest/gtest.h>

#include <map>
#include <random>

#include "storage/ingest/ingest.h"
#include "storage/store/dictionary.h"
#include "storage/store/edge_list.h"
#include "storage/store/node_file.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

// A random graph whose ids are numbers, stored in many bands and blocks.
class Passes : public ::testing::Test, EdgeSource {
 protected:
  Passes() : store(scratch.path("db"), Access::kCreate) {
    std::mt19937 random(1);
    while (weights.size() < 30000) {
      const auto [a, b] = std::pair<int, int>(random() % 3000, random() % 3000);
      if (a < b) weights[{a, b}] = static_cast<float>(1 + random() % 9);
    }
    ingest(store, *this, {}, Context({}),
           {.band_nodes = 256, .least_stripe_arcs = 64, .block_bytes = 1024, .chunk_arcs = 200});
  }

  Scratch scratch;
  Store store;
  std::map<std::pair<int, int>, float> weights;

 private:
  void read(const Context& /*context*/, const EdgeSink& sink) override {
    EdgeBatch batch;
    for (const auto& [ends, weight] : weights)
      batch.add_edge(std::to_string(ends.first), std::to_string(ends.second), weight);
    sink(batch);
  }
  std::string name() const override { return "random"; }
};

TEST_F(Passes, ListEachEdgeOnceThoughTheDescriptionsExceedTheMemory) {
  Dictionary dictionary(store.database(), store.graph());
  std::string text;
  std::map<std::pair<int, int>, float> listed;
  list_edges(
      store, Context({.workspace = 4 * kMiB}),
      [&](Node node) -> std::string_view { return text.assign(dictionary.id(node)).append(300, ' '); },
      [&](std::string_view source, std::string_view target, float weight) {
        listed[std::minmax({std::stoi(std::string(source)), std::stoi(std::string(target))})] += weight;
      });
  EXPECT_EQ(listed, weights);
}

TEST_F(Passes, SumOverNeighboursAlikeInOneRoundOrMany) {
  std::map<int, float> expected;
  for (const auto& [ends, weight] : weights) {
    expected[ends.first] += weight * static_cast<float>(ends.second - 2 * ends.first);
    expected[ends.second] += weight * static_cast<float>(ends.first - 2 * ends.second);
  }
  Dictionary dictionary(store.database(), store.graph());
  const GraphReader graph(store.database(), store.graph());
  for (const std::size_t workspace : {4 * kKiB, kMiB}) {
    const Context context({.workspace = workspace});
    NodeFile<int> ids(context);
    for (Node node = 0; node < graph.info().nodes; ++node) ids.push(std::stoi(std::string(dictionary.id(node))));
    const NodeFile<float> sums = sum_over_neighbours(graph, ids, context, [](int own, int other, float weight) {
      return weight * static_cast<float>(other - 2 * own);
    });
    std::map<int, float> found;
    for (SpillReader id = ids.reader(), sum = sums.reader(); !id.done();) found[id.get<int>()] = sum.get<float>();
    EXPECT_EQ(found, expected) << workspace;
  }
}

}  // namespace
}  // namespace tvgraph::testing
