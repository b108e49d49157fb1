// What learn keeps in the store between runs: checkpoints, and stale results to start from.
#include <gtest/gtest.h>

#include "algorithms/learn.h"
#include "storage/store/result_table.h"
#include "tests/storage/faulty_disk.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

class Learning : public ::testing::Test {
 protected:
  static constexpr std::size_t kRoomy = 64 * kMiB;
  static constexpr std::size_t kStateOnDisk = 64;

  struct Stopper : Recorder {
    bool cancelled() override {
      if (polls_left > 0) --polls_left;
      return polls_left == 0;
    }
    long polls_left = -1;
  };

  Learning() { add(path_of(30), Existing::kRefuse); }

  void add(const std::vector<Entry>& entries, Existing existing) {
    EdgeList edges(entries);
    ingest(store, edges, {.existing = existing}, Context({}), {.band_nodes = 16});
  }

  LearnSummary run(const LearnOptions& options, std::size_t workspace = kRoomy) {
    LabelList labels(seeds);
    monitor.notes.clear();
    return learn(store, labels, options, Context({.workspace = workspace}, &monitor));
  }

  // Cancels at the job's poll number `polls`; false when the job ended first.
  bool interrupt(const LearnOptions& options, long polls, std::size_t workspace = kRoomy) {
    monitor.polls_left = polls;
    bool stopped = false;
    stopped |= throws<Interrupted>("", [&] { stopped = run(options, workspace).stopped == Stopped::kInterrupted; });
    monitor.polls_left = -1;
    return stopped;
  }

  bool noted(std::string_view start) const {
    return std::any_of(monitor.notes.begin(), monitor.notes.end(), [&](auto& note) { return note.starts_with(start); });
  }

  Scratch scratch;
  Stopper monitor;
  Store store{scratch.path("db"), Access::kCreate, without_syncs()};
  LabelList::Rows seeds = {{"n0", "a"}, {"n11", "b"}, {"n29", "c"}};
};

TEST_F(Learning, ResumesFromAnyMomentToTheSameBits) {
  for (const auto& [method, workspace] :
       {std::pair(Method::kLp, kRoomy), std::pair(Method::kTv, kRoomy), std::pair(Method::kAuto, kRoomy),
        std::pair(Method::kNesterovAccelerated, kRoomy), std::pair(Method::kMessagePassing, kRoomy),
        std::pair(Method::kNesterov, kStateOnDisk)}) {
    SCOPED_TRACE(static_cast<int>(method));
    const LearnOptions options{.method = method, .iterations = 4, .resume = true};
    const LearnSummary unbroken = run(options, workspace);
    const std::string expected = stored_result(store, "default");
    const std::vector<Curve> curves = store.result("default").history.curves;
    EXPECT_FALSE(curves.empty());
    int resumed = 0;
    for (long polls = 0; interrupt(options, polls, workspace); polls += 1 + polls / 8) {
      ASSERT_EQ(stored_result(store, "default"), expected) << "an interrupted run changed the result";
      // A second interruption, which may come while the first checkpoint is being replayed.
      if (polls % 2 == 1 && !interrupt(options, 7, workspace)) continue;
      const LearnSummary summary = run(options, workspace);
      resumed += noted("resuming") ? 1 : 0;
      ASSERT_EQ(stored_result(store, "default"), expected) << polls;
      EXPECT_EQ(summary.iterations, unbroken.iterations);
      EXPECT_EQ(summary.total_variation, unbroken.total_variation);
      EXPECT_EQ(store.result("default").history.curves, curves);
      EXPECT_TRUE(store.catalog().checkpoints.empty());
    }
    EXPECT_GE(resumed, 3);
  }
}

TEST_F(Learning, KeepsAThinnedCurveThatEndsAtTheResult) {
  run({.method = Method::kLp, .iterations = 5000});
  const auto stored = [&] {
    return Catalog::decode(store.catalog().encode()).value().results.at("default").history.curves.at(0);
  };
  const Curve energy = stored();
  EXPECT_LT(energy.values.size(), 200U);
  EXPECT_EQ(energy.iterations[10], 100U);
  EXPECT_EQ(energy.iterations.back(), 4999U);
  EXPECT_NEAR(energy.values.back(), 2.0 / 11 + 2.0 / 18,
              1e-4);  // two classes fall evenly along each stretch of the path

  const LearnSummary summary = run({.method = Method::kTv});
  const Curve objective = stored();
  EXPECT_EQ(objective.iterations.back(), summary.iterations);
  EXPECT_EQ(objective.values.back(), summary.objective);
  EXPECT_EQ(objective.bounds.back(), summary.lower_bound);
}

TEST_F(Learning, RefusesACheckpointOfAnotherRunByName) {
  LearnOptions options{.method = Method::kNesterov, .iterations = 50, .resume = true};
  ASSERT_TRUE(interrupt(options, 30));
  const auto refused = [&](const std::string& what, const LearnOptions& with) {
    return throws<InputError>("differs in its " + what + ";", [&] { run(with); });
  };
  EXPECT_TRUE(refused("--method (it had nesterov)", {.method = Method::kLp, .iterations = 50, .resume = true}));
  EXPECT_TRUE(refused("--mu (it had none)", {.method = Method::kNesterov, .iterations = 50, .mu = 2, .resume = true}));
  const LabelList::Rows original = seeds;
  for (const auto& other : {LabelList::Rows::value_type{"n12", "b"}, {"n11", "bb"}, {"n11", "a"}}) {
    seeds[1] = other;
    EXPECT_TRUE(refused("seeds", options));
  }

  seeds.assign(original.rbegin(), original.rend());  // the same seeds
  ASSERT_TRUE(interrupt(options, 30));
  EXPECT_TRUE(noted("resuming"));
  add({{"n3", "n9"}}, Existing::kAppend);
  EXPECT_TRUE(refused("graph", options));
  add(path_of(30), Existing::kReplace);
  EXPECT_TRUE(refused("graph", options));

  options.name = "other";
  run(options);
  EXPECT_TRUE(noted("there is no checkpoint"));
  store.remove_result("default");
  EXPECT_TRUE(store.catalog().checkpoints.empty());
}

TEST_F(Learning, KeepsAStaleResultAndDoesNotStartFromIt) {
  run({.method = Method::kTv, .iterations = 5});
  const std::string before = stored_result(store, "default");
  add({{"n15", "leaf"}}, Existing::kAppend);
  EXPECT_TRUE(store.result("default").stale);
  EXPECT_EQ(stored_result(store, "default"), before);

  run({.method = Method::kTv, .iterations = 5});
  EXPECT_FALSE(store.result("default").stale);
  run({.name = "cold", .method = Method::kTv, .iterations = 5});
  EXPECT_EQ(stored_result(store, "default"), stored_result(store, "cold"));
}

TEST_F(Learning, StartsAfreshFromACheckpointOfAnotherVersionOfAuto) {
  Catalog next = store.catalog();
  next.checkpoints["default"] = {{{"--method", "auto"}}, {}};
  store.commit(std::move(next));
  run({.resume = true});
  EXPECT_TRUE(noted("the checkpoint is of another version"));
  EXPECT_TRUE(store.catalog().checkpoints.empty());
}

}  // namespace
}  // namespace tvgraph::testing
