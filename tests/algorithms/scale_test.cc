// What keeps auto quick on long graphs, with many classes, and when a graph grows.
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

// Large enough for a result to be worth updating.
class Growing : public ::testing::Test {
 protected:
  static constexpr std::size_t kNodes = 21'000;

  void append(const std::vector<Entry>& entries) {
    EdgeList more(entries);
    ingest(lesson.store, more, {.existing = Existing::kAppend}, Context({}));
    Dictionary dictionary(lesson.store.database(), lesson.store.graph());
    while (lesson.place.size() < lesson.store.graph().nodes)
      lesson.place.push_back(dictionary.number(std::to_string(lesson.place.size())).value());
  }

  bool updates(const LearnOptions& options = {}) {
    lesson.monitor.notes.clear();
    lesson.learn(options);
    return std::ranges::any_of(lesson.monitor.notes, [](auto& note) { return note.starts_with("little has changed"); });
  }

  Lesson lesson{communities(kNodes, three_classes, 13, 0.5), Task::kClassify};
};

TEST_F(Growing, ClassesTakeInNewEdgesNodesAndSeedsUntilMuchHasChanged) {
  lesson.seed_first(900, three_classes);
  EXPECT_FALSE(updates());
  std::vector<Entry> more;
  for (std::size_t id = kNodes; id < kNodes + 30; ++id) more.push_back(edge(id, id % 900));
  append(more);
  lesson.seed(5000, three_classes(5000));
  lesson.seed(5001, 2);
  EXPECT_TRUE(updates());
  for (std::size_t id = kNodes; id < kNodes + 30; ++id) EXPECT_EQ(lesson.answers[id].label, three_classes(id)) << id;
  EXPECT_EQ(lesson.answers[5000].status, NodeStatus::kSeed);
  EXPECT_EQ(lesson.answers[5001].label, 2);
  const double updated = lesson.accuracy(three_classes);

  append({edge(7, 7000)});
  EXPECT_FALSE(updates({.fresh = true}));
  EXPECT_NEAR(updated, lesson.accuracy(three_classes), 0.003);
  const std::string fresh = stored_result(lesson.store, "default");
  for (std::size_t id = 900; id < 960; ++id) lesson.seed(id, three_classes(id + 1));
  EXPECT_FALSE(updates());
  lesson.labels.rows.resize(902);
  EXPECT_FALSE(updates());
  EXPECT_TRUE(stored_result(lesson.store, "default") == fresh) << "a result that is not updated plays no part";
}

TEST_F(Growing, ManyClassesAreUpdatedToo) {
  constexpr std::size_t kClasses = 105;
  const Truth truth = [](std::size_t id) { return id % kClasses; };
  std::vector<Entry> more = communities(kNodes, truth, 20, 0.9);
  append(more);
  lesson.seed_first(10 * kClasses, truth);
  EXPECT_FALSE(updates());
  more.clear();
  for (std::size_t id = kNodes; id < kNodes + 30; ++id) more.push_back(edge(id, id % kClasses));
  more.push_back(edge(kNodes + 30, kNodes));
  append(more);
  EXPECT_TRUE(updates());
  EXPECT_EQ(lesson.store.result("default").kept_classes, kSparseEntries);
  for (std::size_t id = kNodes; id < kNodes + 30; ++id) EXPECT_EQ(lesson.answers[id].label, truth(id)) << id;
  EXPECT_EQ(lesson.answers[kNodes + 30].label, truth(kNodes)) << "two hops from the old graph";
  const double updated = lesson.accuracy(truth);
  EXPECT_FALSE(updates({.fresh = true}));
  EXPECT_NEAR(updated, lesson.accuracy(truth), 0.003);
}

TEST_F(Growing, ValuesAreUpdatedWhileTheChangesAddUpToLittle) {
  lesson.task = Task::kRegress;
  lesson.seed_first(3000, three_classes);
  EXPECT_FALSE(updates());
  const double before = lesson.squared_error(three_classes);
  for (const std::size_t hop : {3, 6}) {
    std::vector<Entry> more(1300);
    for (std::size_t id = 0; id < more.size(); ++id) more[id] = edge(16 * id, 16 * id + hop);
    append(more);
    EXPECT_EQ(updates(), hop == 3);
    EXPECT_NEAR(lesson.squared_error(three_classes), before, 0.05 * before);
  }
}

}  // namespace
}  // namespace tvgraph::testing
