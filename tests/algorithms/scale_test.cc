// What keeps auto quick on long graphs, and with many classes.
#include <gtest/gtest.h>

#include "algorithms/numerics/nearest_rows.h"
#include "tests/algorithms/lesson.h"

namespace tvgraph::testing {
namespace {

TEST(NearestRows, ComeFromTheFewestHopsAwayInAnyMemory) {
  constexpr std::size_t kSide = 30;
  const std::array<std::size_t, 3> sources = {0, 17, 29 * kSide + 8};
  std::vector<Entry> edges = grid(kSide);
  edges.push_back(edge(kSide * kSide, kSide * kSide + 1));
  Stored graph(edges);
  const auto hops = [](std::size_t a, std::size_t b) {
    return std::abs(static_cast<int>(a % kSide - b % kSide)) + std::abs(static_cast<int>(a / kSide - b / kSide));
  };
  for (const std::size_t workspace : {1 * kKiB, 16 * kMiB}) {
    const Context context({workspace, 2});
    Engine engine(graph.store.database(), graph.store.graph(), {.gathered_rows = 1}, context);
    Scalars<float> origins(engine, Use::kGathered, [&](Node node) {
      const auto* const found = std::ranges::find(sources, node, [&](std::size_t id) { return graph.place[id]; });
      return found == sources.end() ? 0 : *found + 1;
    });
    copy_nearest_rows(engine, graph.store.database(), origins.state());
    std::vector<float> found;
    origins.scan([&](Node /*node*/, std::span<const float> row) { found.push_back(row[0]); });
    EXPECT_EQ(found[graph.place.back()], 0) << "no source reaches it";
    for (std::size_t id = 0; id < kSide * kSide; ++id) {
      const auto origin = static_cast<std::size_t>(found[graph.place[id]]) - 1;
      ASSERT_THAT(sources, ::testing::Contains(origin));
      for (const std::size_t source : sources) ASSERT_LE(hops(id, origin), hops(id, source)) << id;
    }
  }
}

TEST(Auto, TakesNoMorePassesOnALongerPath) {
  const auto passes = [](std::size_t nodes) {
    Lesson lesson(path(nodes), Task::kClassify);
    lesson.seed(0, 0);
    lesson.seed(nodes - 1, 1);
    const LearnSummary summary = lesson.learn();
    EXPECT_GT(lesson.accuracy([&](std::size_t id) { return id >= nodes / 2 ? 1 : 0; }), 0.99);
    return summary.iterations;
  };
  EXPECT_LE(passes(20'000), passes(2'000) + 2);
}

// Enough seeds and edges for a single fold. Each pocket is a clique with one seed, of another class than its only link.
TEST(Auto, LetsOneFoldStandUnlessAHeldOutSeedIsAloneInAPocket) {
  constexpr std::size_t kNodes = 60'000;
  constexpr std::size_t kPocket = 6;
  for (const std::size_t pockets : {0, 25}) {
    std::vector<Entry> edges = communities(kNodes, three_classes, 45, 0.9);
    for (std::size_t first = kNodes; first < kNodes + pockets * kPocket; first += kPocket) {
      edges.push_back(edge(first + 1, 3 * (first - kNodes)));
      for (std::size_t a = 0; a < kPocket; ++a) {
        for (std::size_t b = 0; b < a; ++b) edges.push_back(edge(first + a, first + b));
      }
    }
    Lesson lesson(edges, Task::kClassify);
    lesson.seed_first(kNodes - 5000, three_classes);
    for (std::size_t pocket = 0; pocket < pockets; ++pocket) lesson.seed(kNodes + pocket * kPocket, 1);
    const LearnSummary summary = lesson.learn();
    EXPECT_EQ(summary.choice.ends_with("nothing to add to the others"), pockets == 0) << summary.choice;
    EXPECT_GT(lesson.accuracy(three_classes), 0.98);
    for (std::size_t pocket = 0; pocket < pockets; ++pocket)
      EXPECT_EQ(lesson.answers[kNodes + pocket * kPocket + 2].label, 1);
  }
}

TEST(Auto, KeepsTheLikelyClassesOfManyAndLabelsAsWellAsWithAll) {
  constexpr std::size_t kClasses = 120;
  const Truth truth = [](std::size_t id) { return id % kClasses; };
  Lesson lesson(communities(25 * kClasses, truth, 5, 0.7), Task::kClassify);
  lesson.seed_first(2 * kClasses, truth);
  lesson.learn({.precision = Precision::kDouble});
  EXPECT_EQ(lesson.store.result("default").kept_classes, 0);
  const double with_all = lesson.accuracy(truth);

  lesson.learn();
  EXPECT_GT(lesson.accuracy(truth), std::max(0.8, with_all - 0.01));
  ResultReader reader(lesson.store.database(), lesson.store.result("default"));
  for (Node node = 0; node < lesson.place.size(); ++node) {
    const ResultRow row = reader.row(node);
    ASSERT_EQ(row.scores.size(), kClasses);
    ASSERT_GE(std::ranges::count(row.scores, 0), kClasses - kSparseEntries);
    ASSERT_NEAR(std::accumulate(row.scores.begin(), row.scores.end(), 0.0), 1, 1e-5);
  }
  const std::string roomy = stored_result(lesson.store, "default");
  lesson.learn({}, {.workspace = 64 * kKiB, .threads = 2});
  EXPECT_TRUE(stored_result(lesson.store, "default") == roomy);
}

}  // namespace
}  // namespace tvgraph::testing
