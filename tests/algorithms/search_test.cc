// What the engine promises holds for every task, when auto tries all its candidates. tests/jobs has how good the
// answers are.
#include <gtest/gtest.h>

#include "algorithms/learning/auto.h"
#include "storage/ingest/feature_log.h"
#include "tests/algorithms/lesson.h"

namespace tvgraph::testing {
namespace {

constexpr std::size_t kNodes = 240;

// Wide enough for every block of components. The first column tells a little of the class.
struct NoisyRows : EdgeList {
  NoisyRows() : EdgeList({}) {}

  void read_features(const Context& /*context*/, FeatureLog& log) override {
    constexpr std::uint32_t kColumns = 40;
    log.schema.columns[log.schema.add("", FeatureColumn::Kind::kMatrix)].matrix_columns = kColumns;
    Random random(2, 2);
    for (std::size_t id = 0; id < kNodes; ++id) {
      std::vector<FeatureEntry> row;
      row.reserve(kColumns);
      for (std::uint32_t j = 0; j < kColumns; ++j)
        row.push_back({j, static_cast<float>(random.normal() + (j == 0 ? 2 * three_classes(id) : 0))});
      log.add(std::to_string(id), id + 1, row);
    }
  }
};

struct Case {
  const char* name;
  Task task;
  std::size_t step;  // between seeds: with 3, they are of one class
};

class WholeSearch : public ::testing::TestWithParam<Case> {
 protected:
  WholeSearch() {
    NoisyRows rows;
    ingest(lesson.store, rows, {.existing = Existing::kAppend}, Context({}));
    for (std::size_t id = 0; id < 60; id += GetParam().step) {
      lesson.seed(id, three_classes(id));
      if (GetParam().task == Task::kMultilabel && id % 2 == 0) lesson.seed(id, 7);
    }
  }

  Lesson lesson{communities(kNodes, three_classes, 2, 0.5), GetParam().task};
};

TEST_P(WholeSearch, ResumesToTheSameBitsOnOtherThreads) {
  constexpr long kNever = 1'000'000;
  lesson.monitor.polls_left = kNever;
  ASSERT_GT(lesson.learn().evidence.size(), 1);
  const long polls = kNever - lesson.monitor.polls_left;
  const std::string expected = stored_result(lesson.store, "default");
  for (const long tenths : {3, 9}) {
    lesson.monitor.polls_left = polls * tenths / 10;
    ASSERT_EQ(lesson.learn().stopped, Stopped::kInterrupted);
    lesson.monitor.polls_left = -1;
    lesson.learn({.resume = true}, {.threads = 2});
    EXPECT_EQ(lesson.monitor.notes.back(), "resuming from the checkpoint");
    EXPECT_EQ(stored_result(lesson.store, "default"), expected);
  }
}

TEST_P(WholeSearch, HoldsNoMoreFieldsThanItsFootprint) {
  const Context context({});
  const Seeds seeds(lesson.store, lesson.labels, lesson.task, context);
  const Reach reach(lesson.store, seeds, context);
  for (const bool features : {false, true}) {
    const Footprint footprint = learning::footprint_of(
        learning::Scope::kEverything, {lesson.task, seeds.columns(), seeds.count()}, Precision::kSingle, context);
    Engine engine(lesson.store.database(), lesson.store.graph(), footprint, context);
    LearnSummary summary;
    const LearnOptions options;
    const Inputs inputs{lesson.store.database(), options, seeds, reach,
                        features ? lesson.store.catalog().features : std::nullopt};
    learning::learn_automatically(Problem<float>(engine, inputs, summary), learning::Scope::kEverything);
    EXPECT_LE(engine.peak_node_bytes(), footprint.bytes()) << features;
  }
}

INSTANTIATE_TEST_SUITE_P(For, WholeSearch,
                         ::testing::Values(Case{"Classes", Task::kClassify, 1}, Case{"Values", Task::kRegress, 1},
                                           Case{"Labels", Task::kMultilabel, 1}, Case{"Ranking", Task::kClassify, 3}),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace tvgraph::testing
