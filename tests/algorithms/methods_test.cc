// The published methods and tv, through learn().

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "algorithms/learn.h"
#include "algorithms/learn_options.h"
#include "storage/store/result_table.h"
#include "tests/algorithms/stored.h"
#include "tools/generate/generators.h"
#include "tools/paper/experiment.h"

namespace tvgraph::testing {
namespace {

// A stored graph and seeds, both as learn() takes them and as the dense formulas do.
struct Case : Stored {
  using Stored::Stored;

  void add_seed(std::size_t id, double value) {
    labels.rows.emplace_back(std::to_string(id), fmt::format("{}", value));
    seeds[place[id]] = {value};
  }
  // With one class, real values.
  void draw_seeds(std::size_t count, std::size_t classes, std::uint64_t seed) {
    Random random(seed, 2);
    const Shuffle order(place.size(), random);
    task = classes > 1 ? Task::kClassify : Task::kRegress;
    for (std::size_t i = 0; i < count; ++i) {
      add_seed(order(i), classes > 1 ? static_cast<double>(i % classes) : random.normal());
      if (classes > 1) (seeds[place[order(i)]] = std::vector<double>(classes))[i % classes] = 1;
    }
  }

  LearnSummary learn(LearnOptions options, Context::Limits limits = {}) {
    options.task = task;
    return tvgraph::learn(store, labels, options, Context(std::move(limits)));
  }
  // Of real values.
  Matrix result() const {
    ResultReader reader(store.database(), store.result("default"));
    Matrix x;
    for (Node node = 0; node < place.size(); ++node) x.push_back({reader.row(node).value});
    return x;
  }

  LabelList labels{{}};
  SeedRows seeds;
  Task task = Task::kRegress;
};

void expect_result(Case& problem, const LearnOptions& options, const Matrix& expected, double tolerance) {
  SCOPED_TRACE(name_of(options.method));
  const LearnSummary summary = problem.learn(options);
  EXPECT_EQ(summary.iterations, options.iterations);
  EXPECT_NEAR(summary.total_variation.value() / total_variation(problem.weights(), expected), 1, tolerance);
  EXPECT_NEAR(summary.seed_error.value(), seed_error(expected, problem.seeds), tolerance);
  if (problem.task == Task::kClassify) return;
  const Matrix found = problem.result();
  for (std::size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(found[i][0], expected[i][0], tolerance);
}

TEST(PublishedMethods, FollowTheDenseAlgorithms) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Case problem(random_graph(40, 40, seed % 2 == 1, seed));
    problem.draw_seeds(7, 1 + seed % 3, seed);
    const Matrix w = problem.weights();
    const double epsilon = seed < 2 ? 0 : 0.1;
    for (const auto& [precision, tolerance] :
         {std::pair(Precision::kSingle, 1e-4), std::pair(Precision::kDouble, 1e-10)}) {
      expect_result(problem, {.method = Method::kLp, .iterations = 9, .precision = precision},
                    label_propagation(w, problem.seeds, 9), tolerance);
      expect_result(
          problem,
          {.method = Method::kNesterov, .epsilon = epsilon, .iterations = 20, .mu = 0.5, .precision = precision},
          nesterov(w, problem.seeds, epsilon, 0.5, 1, 20), tolerance);
      expect_result(problem,
                    {.method = Method::kNesterovAccelerated,
                     .epsilon = epsilon,
                     .iterations = 20,
                     .kappa = 0.9,
                     .precision = precision},
                    nesterov(w, problem.seeds, epsilon, 1, 0.9, 20), tolerance);
    }
  }
}

TEST(MessagePassing, TendsToNesterovAsItsRoundsGrow) {
  Case problem(random_graph(30, 60, true, 1));
  problem.draw_seeds(6, 1, 1);
  const Matrix expected = nesterov(problem.weights(), problem.seeds, 0.2, 0.5, 1, 10);
  LearnOptions options{
      .method = Method::kMessagePassing, .epsilon = 0.2, .iterations = 10, .mu = 0.5, .consensus_rounds = 300};
  expect_result(problem, options, expected, 1e-4);
  options.consensus_rounds = 1;
  EXPECT_GT(std::abs(problem.learn(options).seed_error.value() - 0.2), 1e-2) << "one round cannot know the global sum";
}

// The paper's Lemma III.1, with the corrected norm: mu = delta / N, and 4 / delta * sqrt(4 d_max * D * N / 2)
// iterations for D = |x*|^2 / 2, come within delta of the optimum.
TEST(Nesterov, MeetsThePapersBoundOnIterations) {
  constexpr double kNodes = 20;
  constexpr double kDelta = 0.25;
  Case problem(random_graph(20, 20, false, 3));
  problem.draw_seeds(4, 1, 3);
  const LearnSummary best = problem.learn({.method = Method::kTv, .tolerance = 1e-5});
  double prox = 0;
  for (const auto& row : problem.result()) prox += row[0] * row[0] / 2;
  const double iterations = 4 / kDelta * std::sqrt(4 * problem.store.graph().max_degree * prox * kNodes / 2);
  const LearnSummary run =
      problem.learn({.method = Method::kNesterov, .iterations = std::ceil(iterations), .mu = kDelta / kNodes});
  EXPECT_LE(run.total_variation.value(), best.lower_bound.value() + kDelta);
}

// The dense algorithm's end point is feasible, and near the optimum, so a bound that is too high would show.
TEST(Certificate, NeverExceedsAFeasibleObjective) {
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    Case problem(random_graph(8 + seed % 7, 6, seed % 2 == 1, seed));
    problem.draw_seeds(4, 1 + seed / 6, seed);
    const Matrix w = problem.weights();
    LearnOptions options{.method = Method::kTv};
    if (seed % 3 == 1) options.epsilon = 0.1;
    if (seed % 3 == 2) options.lambda = 0.02;
    const LearnSummary solved = problem.learn(options);
    const double error = options.lambda ? solved.seed_error.value() : options.epsilon.value_or(0);
    const Matrix feasible = nesterov(w, problem.seeds, error, 1, 0.98, 400);
    const double tv = total_variation(w, feasible);
    const double objective = options.lambda ? seed_error(feasible, problem.seeds) + *options.lambda * tv : tv;

    EXPECT_EQ(solved.stopped, Stopped::kConverged);
    EXPECT_LE(solved.seed_error.value(), error + 1e-9);
    EXPECT_LE(solved.lower_bound.value(), objective * (1 + 1e-12));
    EXPECT_LE(solved.objective.value(), objective * 1.0011);
    EXPECT_GE(solved.objective.value(), objective * 0.95);
    for (const std::uint64_t limit : {1, 7, 30}) {
      options.iterations = limit;
      EXPECT_LE(problem.learn(options).lower_bound.value(), std::min(objective, *solved.objective) * (1 + 1e-12));
    }
  }
}

// Steps a and b on the two edges of a path of three cost a + b + sqrt(a^2 + b^2), which is least at a = b.
TEST(Certificate, BracketsTheOptimumOfAPathOfThree) {
  Case problem({{"0", "1"}, {"1", "2"}});
  problem.add_seed(0, 0.5);
  problem.add_seed(2, 1.5);
  const LearnSummary summary = problem.learn({.method = Method::kTv, .tolerance = 1e-6});
  const double optimum = 1 + std::sqrt(0.5);
  EXPECT_LE(summary.lower_bound.value(), optimum + 1e-12);
  EXPECT_NEAR(summary.objective.value(), optimum, 2e-6);
}

TEST(Methods, GiveTheSameBitsOnAnyThreadsAndInAnyMemory) {
  for (const std::size_t classes : {1, 3}) {
    Case problem(random_graph(120, 400, true, classes));
    problem.draw_seeds(12, classes, classes);
    for (const LearnOptions& options :
         {LearnOptions{.method = Method::kLp, .iterations = 3},
          LearnOptions{.method = Method::kNesterovAccelerated, .epsilon = 0.1, .iterations = 3},
          LearnOptions{.method = Method::kMessagePassing, .epsilon = 0.1, .iterations = 2, .consensus_rounds = 2},
          LearnOptions{.method = Method::kTv, .epsilon = 0.1, .iterations = 3},
          LearnOptions{.method = Method::kAuto, .iterations = 2}}) {
      const auto outcome = [&](Context::Limits limits) {
        const LearnSummary summary = problem.learn(options, std::move(limits));
        ResultReader reader(problem.store.database(), problem.store.result("default"));
        std::vector<double> all = {summary.total_variation.value(), summary.lower_bound.value_or(0)};
        for (Node node = 0; node < problem.place.size(); ++node) {
          const ResultRow row = reader.row(node);
          all.push_back(row.value);
          all.insert(all.end(), row.scores.begin(), row.scores.end());
        }
        return all;
      };
      const std::vector<double> alone = outcome({.threads = 1});
      EXPECT_EQ(outcome({.threads = 2}), alone) << name_of(options.method);
      EXPECT_EQ(outcome({.workspace = 4 * kKiB, .threads = 2}), alone) << name_of(options.method);
    }
  }
}

TEST(PapersExperiment, BeatsThePublishedErrorAndATenthOfLabelPropagations) {
  constexpr int kRuns = 100;
  double accelerated = 0;
  double baseline = 0;
  for (std::uint64_t run = 1; run <= kRuns; ++run) {
    paper::Trial trial(run);
    accelerated += trial.nmse(trial.learn(trial.published_options())) / kRuns;
    baseline += trial.nmse(trial.learn({.method = Method::kLp})) / kRuns;
  }
  fmt::print("NMSE {:.2g}, and {:.2g} for lp\n", accelerated, baseline);
  EXPECT_LT(accelerated, 2.1e-4);
  EXPECT_LT(accelerated, baseline / 10);
}

}  // namespace
}  // namespace tvgraph::testing
