// poisson-tv and auto.

#include "algorithms/learning/auto.h"

#include <gtest/gtest.h>

#include <cmath>

#include "algorithms/learning/sample.h"
#include "algorithms/numerics/linear_solve.h"
#include "algorithms/numerics/rows.h"
#include "tests/algorithms/lesson.h"

namespace tvgraph::testing {
namespace {

TEST(SolveLinear, SatisfiesTheDenseEquationsAndHoldsNodesWithNoDiagonal) {
  constexpr std::size_t kNodes = 60;
  constexpr Node kHeld = 7;
  Lesson lesson(random_graph(kNodes, 100, true, 1), Task::kClassify, kSmallGeometry);
  lesson.seed_first(3, three_classes);
  const Matrix w = lesson.weights();
  const Matrix b = random_matrix(kNodes, 3, 2);
  const auto diagonal_at = [&](Node i) { return i == kHeld ? 0 : 1.01 * row_sum(w[i]); };
  Matrix u;
  lesson.on_problem({}, [&](const Problem<double>& problem) {
    Rows<double> sources(problem.engine, 3);
    sources.fill([&](Node i, std::span<double> row) { std::copy(b[i].begin(), b[i].end(), row.begin()); });
    const Rows<double> found = solve_linear(problem, Scalars<double>(problem.engine, Use::kLocal, diagonal_at),
                                            std::move(sources), {1e-11}, Rows<double>(problem.engine, 3));
    found.scan([&](Node /*i*/, std::span<const double> row) { u.emplace_back(row.begin(), row.end()); });
    EXPECT_LE(problem.summary.iterations, 3 * kNodes) << "the directions are not conjugate";
  });
  EXPECT_EQ(u[kHeld], std::vector<double>(3));
  for (std::size_t i = 0; i < kNodes; ++i) {
    for (std::size_t k = 0; k < 3 && i != kHeld; ++k) {
      double left = diagonal_at(i) * u[i][k];
      for (std::size_t j = 0; j < kNodes; ++j) left -= w[i][j] * u[j][k];
      EXPECT_NEAR(left, b[i][k], 1e-7);
    }
  }
}

TEST(Sample, HoldsOutEachSeedOnceAndDealsEachClassEvenly) {
  Lesson lesson(path(100), Task::kClassify);
  lesson.seed_first(60, three_classes);
  lesson.seed(99, 3);
  lesson.on_problem({}, [&](const Problem<double>& problem) {
    learning::RowStore store(problem.engine.context());
    const learning::Sample sample(problem, problem.engine.graph(), problem.engine.context(), store);
    ASSERT_EQ(sample.folds, 5);
    std::vector<int> times_held(100);
    for (std::uint8_t fold = 0; fold < sample.folds; ++fold) {
      std::array<int, 4> held{};
      for (std::size_t row = 0; row < sample.size(); ++row) {
        if (!sample.holds_out(fold, row)) continue;
        ++times_held[sample.nodes[row]];
        ++held.at(sample.class_of(row));
      }
      for (std::size_t k = 0; k < 3; ++k) EXPECT_EQ(held.at(k), 4);
    }
    for (std::size_t id = 0; id < 100; ++id) EXPECT_EQ(times_held[lesson.place[id]], id < 60 || id == 99) << id;
  });
}

TEST(Auto, LabelsCommunitiesOnWhichPlainTvCollapses) {
  Lesson lesson(communities(900, three_classes, 5, 0.75), Task::kClassify);
  lesson.seed_first(10, three_classes);
  const LearnSummary summary = lesson.learn();
  EXPECT_GT(lesson.accuracy(three_classes), 0.9);
  EXPECT_EQ(summary.method, Method::kPoissonTv);
  EXPECT_FALSE(summary.estimated_accuracy) << "ten seeds are too few";
  EXPECT_TRUE(lesson.monitor.warnings.empty());

  lesson.learn({.method = Method::kTv, .tolerance = 0.05});
  EXPECT_LT(lesson.accuracy(three_classes), 0.4);
  ASSERT_EQ(lesson.monitor.warnings.size(), 1);
  EXPECT_NE(lesson.monitor.warnings[0].find("collapsed"), std::string::npos);
  EXPECT_NE(lesson.monitor.warnings[0].find("--method auto"), std::string::npos);
}

TEST(Auto, GivesTheSameLabelsWhateverTheWeightsUnit) {
  const auto taught = [](double weight) {
    Lesson lesson(communities(300, three_classes, 3, 0.6, weight), Task::kClassify);
    lesson.seed_first(45, three_classes);
    lesson.learn();
    return lesson.answers;
  };
  const std::vector<Answer> expected = taught(1);
  for (const double weight : {0x1p-26, 0x1p26, 0x1p-100}) {
    const std::vector<Answer> found = taught(weight);
    for (std::size_t id = 0; id < found.size(); ++id) {
      ASSERT_EQ(found[id].label, expected[id].label) << weight;
      ASSERT_NEAR(found[id].confidence, expected[id].confidence, 1e-3) << weight;
    }
  }
}

TEST(Auto, IsNotMisledByASeedWithOnlyAFaintEdge) {
  std::vector<Entry> edges = communities(900, three_classes, 5, 0.75);
  edges.push_back(edge(900, 30, 1e-8));
  Lesson lesson(edges, Task::kClassify);
  lesson.seed_first(9, three_classes);
  lesson.seed(900, 0);
  lesson.learn();
  EXPECT_GT(lesson.accuracy(three_classes), 0.9);
}

TEST(Auto, GivesEachNodeOfALongPathTheNearerSeedsClass) {
  Lesson lesson(path(3000), Task::kClassify);
  lesson.seed(0, 0);
  lesson.seed(2999, 1);
  lesson.learn();
  EXPECT_GT(lesson.accuracy([](std::size_t id) { return id >= 1500; }), 0.99);
}

TEST(Auto, DrawsAStraightLineAlongAPathAndCarriesItDownATail) {
  for (const double offset : {0.0, 1e6}) {
    Lesson lesson(path(1500), Task::kRegress);
    lesson.seed(0, offset);
    lesson.seed(1000, offset + 1);
    lesson.learn();
    EXPECT_LT(lesson.squared_error([&](std::size_t id) { return offset + std::min(id / 1000.0, 1.0); }), 1e-6);
  }
}

TEST(Auto, KeepsEachComponentToItsOwnSeeds) {
  // Fifty paths of four nodes, of which forty have a seed; then a seed with no edge.
  std::vector<Entry> edges = {{"200", ""}};
  for (std::size_t id = 0; id < 150; ++id) edges.push_back(edge(id, id + 50));
  const Truth truth = [](std::size_t id) { return id % 50 % 7 == 0 ? 1 : (id % 50 == 1 ? 2 : 0); };
  for (const Task task : {Task::kClassify, Task::kRegress}) {
    Lesson lesson(edges, task);
    lesson.seed_first(40, truth);
    lesson.seed(200, 2);
    const LearnSummary summary = lesson.learn();
    EXPECT_LT(lesson.squared_error(truth), 1e-12);
    EXPECT_EQ(summary.unreached, 40);
    EXPECT_EQ(summary.contradicted, 0);
    EXPECT_FALSE(summary.estimated_accuracy || summary.estimated_r2) << "no held-out seed can be reached";
  }
}

TEST(Auto, SpreadsTheOnlyLabel) {
  for (const Task task : {Task::kClassify, Task::kRegress}) {
    Lesson lesson(path(50), task);
    lesson.seed_first(40, [](std::size_t /*id*/) { return 7; });
    lesson.learn();
    EXPECT_EQ(lesson.accuracy([](std::size_t /*id*/) { return 7; }), 1);
  }
}

TEST(Auto, EstimatesItsAccuracyAndCalibratesItsConfidence) {
  Lesson lesson(communities(4000, three_classes, 3, 0.5), Task::kClassify);
  lesson.seed_first(900, three_classes);
  const auto calibration_error = [&] {
    double error = 0;
    for (int bin = 0; bin <= 10; ++bin) {
      error += std::abs(lesson.mean_over_learned([&](std::size_t id, const Answer& answer) {
        return std::floor(10 * answer.confidence) == bin ? answer.confidence - (answer.label == three_classes(id)) : 0;
      }));
    }
    return error;
  };
  const LearnSummary summary = lesson.learn();
  EXPECT_NEAR(summary.estimated_accuracy.value(), lesson.accuracy(three_classes), 0.06);
  EXPECT_LT(calibration_error(), 0.05);
  lesson.learn({.method = Method::kPoissonTv});
  EXPECT_GT(calibration_error(), 0.1) << "this graph does not need calibration";
}

TEST(Auto, SaysWhenTheEdgesKnowNothingOfTheLabels) {
  for (const double loyalty : {0.0, 0.6}) {
    Lesson lesson(communities(600, three_classes, 3, loyalty), Task::kClassify);
    lesson.seed_first(200, three_classes);
    const std::string choice = lesson.learn().choice;
    EXPECT_EQ(choice.find("guessing") != std::string::npos, loyalty == 0) << choice;
  }
}

TEST(ClassShares, CountTheSeedsAlreadyTaken) {
  // The seeds use up most of class 0's share.
  Lesson lesson(communities(900, three_classes, 4, 0.5), Task::kClassify);
  for (std::size_t id = 0; id < 450; ++id) {
    if (id % 3 == 0 || id < 15) lesson.seed(id, three_classes(id));
  }
  for (const Method method : {Method::kAuto, Method::kPoissonTv}) {
    lesson.learn({.method = method, .class_shares = {{"0", 2e300}, {"1", 5e300}, {"2", 3e300}}});
    std::vector<double> counts(3);
    for (const Answer& answer : lesson.answers) ++counts[static_cast<std::size_t>(answer.label)];
    EXPECT_NEAR(counts[0], 180, 15);
    EXPECT_NEAR(counts[1], 450, 20);
    EXPECT_NEAR(counts[2], 270, 20);
  }
}

TEST(WrongSeeds, KeepTheirLabelsAndAreListedWithinTheBoundOnTheError) {
  const Clusters graph{.clusters = 3, .size = 100};
  const Truth truth = [](std::size_t id) { return id / 100; };
  const std::set<std::size_t> wrong = {4, 117, 209, 210};
  Lesson lesson(edges_of(graph), Task::kClassify);
  for (std::size_t id = 0; id < 300; ++id) {
    if (id % 100 < 20) lesson.seed(id, (id / 100 + wrong.count(id)) % 3);
  }
  for (const LearnOptions& options : {LearnOptions{}, LearnOptions{.method = Method::kPoissonTv, .epsilon = 0.3}}) {
    EXPECT_EQ(lesson.learn(options).contradicted, wrong.size());
    EXPECT_EQ(lesson.contradicted(), wrong);
    EXPECT_EQ(lesson.answers[4].label, 1);
    EXPECT_EQ(lesson.accuracy(truth), 1);
  }
  for (const double epsilon : {0.0, 0.2}) {
    const LearnSummary summary = lesson.learn({.epsilon = epsilon});
    EXPECT_LE(summary.seed_error.value(), epsilon);
    EXPECT_LT(summary.contradicted, wrong.size());
    EXPECT_EQ(summary.contradicted > 0, epsilon > 0);
  }
}

TEST(WrongSeeds, DoLittleHarmWhenTheyAreMany) {
  const Truth truth = [](std::size_t id) { return id % 16; };
  Lesson lesson(communities(4000, truth, 8, 0.4), Task::kClassify);
  lesson.seed_first(1100, [&](std::size_t id) { return truth(id % 7 < 2 ? id / 7 : id); });
  lesson.learn({.method = Method::kPoissonTv, .epsilon = 0});
  const double held = lesson.accuracy(truth);
  lesson.learn();
  EXPECT_GT(lesson.accuracy(truth), held - 0.01);
}

TEST(Auto, ChoosesTvOnThePapersClusters) {
  for (std::uint64_t run = 1; run <= 20; ++run) {
    const Clusters graph{.seed = run};
    const Truth truth = [&](std::size_t id) { return graph.value(id / graph.size); };
    Lesson lesson(edges_of(graph), Task::kRegress);
    graph.for_each_seed([&](std::uint64_t id) { lesson.seed(id, truth(id)); });
    const LearnSummary summary = lesson.learn();
    EXPECT_EQ(summary.method, Method::kTv) << summary.choice;
    EXPECT_LT(lesson.squared_error(truth) / (square(truth(0)) / 2 + square(truth(graph.size)) / 2), 2.1e-4);
  }
}

TEST(Auto, GoesOnWithTvWhereItSharpensTheBordersOfClasses) {
  constexpr std::size_t kSide = 100;
  const Truth truth = [](std::size_t id) { return (id % kSide / 10 + id / kSide / 10) % 2; };
  Lesson lesson(grid(kSide), Task::kClassify);
  Random random(1, 1);
  for (std::size_t id = 0; id < kSide * kSide; ++id) {
    if (random.uniform() < 0.6) lesson.seed(id, truth(id));
  }
  lesson.learn({.method = Method::kPoissonTv});
  const double alone = lesson.accuracy(truth);
  const LearnSummary summary = lesson.learn();
  EXPECT_EQ(summary.method, Method::kTv) << summary.choice;
  EXPECT_GT(lesson.accuracy(truth), alone);
}

TEST(Auto, AveragesNoisyValuesAndEstimatesItsFit) {
  constexpr std::size_t kSide = 40;
  constexpr double kNoise = 0.7;
  const Truth truth = [](std::size_t id) {
    const std::size_t row = id / kSide;
    return std::sin(id % kSide / 6.0) + std::cos(row / 8.0);
  };
  Lesson lesson(grid(kSide), Task::kRegress);
  Random random(1, 1);
  for (std::size_t id = 0; id < kSide * kSide; ++id) {
    if (random.uniform() < 0.4) lesson.seed(id, truth(id) + kNoise * random.normal());
  }
  lesson.learn({.method = Method::kLp, .iterations = 200});
  const double harmonic = lesson.squared_error(truth);
  lesson.learn({.epsilon = 0});
  EXPECT_NEAR(lesson.squared_error(truth) / harmonic, 1, 0.2);
  lesson.learn({.method = Method::kPoissonTv, .epsilon = kNoise / std::sqrt(2)});
  EXPECT_LT(lesson.squared_error(truth), 0.6 * harmonic);

  const LearnSummary summary = lesson.learn();
  const double error = lesson.squared_error(truth);
  EXPECT_LT(error, 0.6 * harmonic);
  EXPECT_EQ(summary.seed_error, 0);
  const double mean = lesson.mean_over_learned([&](std::size_t id, const Answer& /*answer*/) { return truth(id); });
  const double variance =
      lesson.mean_over_learned([&](std::size_t id, const Answer& /*answer*/) { return square(truth(id) - mean); });
  EXPECT_NEAR(summary.estimated_r2.value(), 1 - (error + square(kNoise)) / (variance + square(kNoise)), 0.1);
}

TEST(PoissonTv, HeedsItsToleranceAndItsLimit) {
  for (const Task task : {Task::kClassify, Task::kRegress}) {
    Lesson lesson(grid(20), task);
    for (const std::size_t id : {0, 190, 398}) lesson.seed(id, three_classes(id));
    const LearnSummary usual = lesson.learn({.method = Method::kPoissonTv});
    EXPECT_EQ(usual.stopped, Stopped::kConverged);
    EXPECT_GT(lesson.learn({.method = Method::kPoissonTv, .tolerance = 1e-6}).iterations, usual.iterations);
    const LearnSummary cut = lesson.learn({.method = Method::kPoissonTv, .iterations = 2});
    EXPECT_EQ(cut.stopped, Stopped::kIterationLimit);
    EXPECT_LT(cut.iterations, usual.iterations);
    EXPECT_TRUE(lesson.monitor.warnings.empty()) << "every node still has a label";
  }
}

// Enough seeds for trials, on graphs that between them bring on each rival.
void for_each_trial_case(const std::function<void(Lesson&)>& check) {
  for (const Task task : {Task::kClassify, Task::kRegress}) {
    for (const double loyalty : {0.4, 0.82}) {
      Lesson lesson(communities(400, three_classes, 2, loyalty), task);
      lesson.seed_first(200, three_classes);
      check(lesson);
    }
  }
}

TEST(Auto, HoldsNoMoreFieldsThanItsFootprintWhileItOnlyDiffuses) {
  std::map<std::pair<Method, Task>, double> fullest;
  for_each_trial_case([&](Lesson& lesson) {
    for (const LearnOptions& options :
         {LearnOptions{}, LearnOptions{.epsilon = 0.3}, LearnOptions{.method = Method::kPoissonTv, .epsilon = 0.3}}) {
      lesson.on_problem(options, [&](const Problem<double>& problem) {
        options.method == Method::kAuto ? void(learning::learn_automatically(problem, learning::Scope::kDiffusion))
                                        : void(run_method(problem));
        const Footprint footprint = footprint_of(options.method, lesson.task, problem.columns, Precision::kDouble);
        double& share = fullest[{options.method, lesson.task}];
        share = std::max(share, static_cast<double>(problem.engine.peak_node_bytes()) / footprint.bytes());
      });
    }
  });
  for (const auto& [kind, share] : fullest) {
    EXPECT_LE(share, 1) << static_cast<int>(kind.first) << ", " << static_cast<int>(kind.second);
    EXPECT_GE(share, kind.first == Method::kAuto ? 0.8 : 1) << "the footprint wastes memory";
  }
}

TEST(Auto, ResumesFromTheMidstOfItsTrialsToTheSameBits) {
  for_each_trial_case([](Lesson& lesson) {
    constexpr long kNever = 1'000'000;
    lesson.monitor.polls_left = kNever;
    const LearnSummary unbroken = lesson.learn();
    const long polls = kNever - lesson.monitor.polls_left;
    const std::string expected = stored_result(lesson.store, "default");
    for (const long fifths : {1, 2, 3, 4}) {
      lesson.monitor.polls_left = polls * fifths / 5;
      ASSERT_EQ(lesson.learn().stopped, Stopped::kInterrupted);
      lesson.monitor.polls_left = -1;
      const LearnSummary resumed = lesson.learn({.resume = true}, {.threads = 2});
      EXPECT_EQ(lesson.monitor.notes.back(), "resuming from the checkpoint");
      EXPECT_EQ(resumed.choice, unbroken.choice);
      EXPECT_EQ(stored_result(lesson.store, "default"), expected);
    }
  });
}

}  // namespace
}  // namespace tvgraph::testing
