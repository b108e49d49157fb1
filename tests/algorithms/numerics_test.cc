// The models that are fitted in memory, each against the condition that defines it.
#include <gtest/gtest.h>

#include <array>
#include <numeric>

#include "algorithms/numerics/boosted_trees.h"
#include "algorithms/numerics/least_squares.h"
#include "algorithms/numerics/stacking.h"
#include "storage/base/random.h"

namespace tvgraph {
namespace {

constexpr std::size_t kRows = 400;

class Fitted : public ::testing::Test {
 protected:
  Fitted() : all(kRows) {
    std::iota(all.begin(), all.end(), 0);
    for (float& entry : x.values) entry = static_cast<float>(random.normal() + 0.5);
    for (std::size_t i = 0; i < kRows; ++i) {
      y[i][0] = random.uniform() < sigmoid(2 * x[i][0] - x[i][1]) ? 1 : 0;
      y[i][1] = 1 - y[i][0];
    }
  }

  // The largest entry of the penalised loss's gradient, where `link` turns an output into a prediction.
  double steepest(const LinearModel& model, double penalty, double (*link)(double)) const {
    const Matrix out = model.apply(x);
    double most = 0;
    for (std::size_t k = 0; k < y.columns; ++k) {
      for (std::size_t j = 0; j <= x.columns; ++j) {
        double slope = j < x.columns ? penalty * model.weights[j][k] : 0;
        for (std::size_t i = 0; i < kRows; ++i) slope += (link(out[i][k]) - y[i][k]) * (j < x.columns ? x[i][j] : 1);
        most = std::max(most, std::abs(slope));
      }
    }
    return most;
  }

  SparseMatrix sparse() const {
    SparseMatrix copy{.columns = x.columns};
    for (std::size_t i = 0; i < kRows; ++i) {
      for (std::uint32_t j = 0; j < x.columns; ++j) copy.entries.push_back({j, x[i][j]});
      copy.end_row();
    }
    return copy;
  }

  Random random{1, 1};
  Indices all;
  Matrix x{kRows, 6};
  Matrix y{kRows, 2};
};

double same(double value) { return value; }

TEST_F(Fitted, RidgeAndLogisticRegressionEndWhereTheGradientVanishes) {
  ASSERT_GT(steepest({Matrix(6, 2), {0.5, 0.5}}, 0, same), 50);
  EXPECT_LT(steepest(fit_ridge(x, all, y, 30), 30, same), 0.01);
  EXPECT_LT(steepest(fit_ridge(sparse(), all, y, 30), 30, same), 2);
  EXPECT_LT(steepest(fit_logistic(x, all, y, 3), 3, sigmoid<double>), 0.1);
}

TEST_F(Fitted, TheFirstComponentIsTheWidestDirection) {
  for (std::size_t i = 0; i < kRows; ++i) x[i][4] = 100 + 20 * x[i][4];
  const LinearModel components = principal_components(sparse(), all, 2);
  EXPECT_NEAR(std::abs(components.weights[4][0]), 1, 1e-3);
  EXPECT_NEAR(components.apply(x).columns_from(0, 1).mean_squared_length(), 400, 60);
  EXPECT_NEAR(partial_whitening(x, 0.5).apply(x).mean_squared_length() * kRows, 6, 0.01);
}

TEST_F(Fitted, StackingFindsThePlantedWeightsAndNoNegativeOne) {
  const std::array<Matrix, 3> scores = {x.columns_from(0, 1), x.columns_from(1, 1), x.columns_from(2, 1)};
  Stacking::Data data{Stacking::Link::kIdentity,
                      {scores.data(), &scores[1], &scores[2]},
                      Matrix(kRows, 1),
                      std::vector<float>(kRows, 1)};
  for (std::size_t i = 0; i < kRows; ++i) data.targets[i][0] = 0.7F * x[i][0] + 0.2F * x[i][2] - 1;
  const Stacking start{{0, 1, 0}, {0}};
  const Stacking values = start.fitted(data, {1e-3, 1e-3});
  EXPECT_NEAR(values.weights[0], 0.7, 1e-3);
  EXPECT_NEAR(values.weights[2], 0.2, 1e-3);
  EXPECT_NEAR(values.bias[0], -1, 1e-3);

  data.link = Stacking::Link::kLogistic;
  data.targets = y.columns_from(0, 1);
  const Stacking labels = start.fitted(data, {1e-3, 1e-3});
  EXPECT_NEAR(labels.weights[0], fit_logistic(scores[0], all, data.targets, 1e-3).weights[0][0], 0.05);
  EXPECT_EQ(labels.weights[1], 0);
  EXPECT_NEAR(start.fitted(data, {1e9, 1e9}).weights[1], 1, 1e-3);
}

TEST_F(Fitted, TreesLearnWhatNoSumCan) {
  std::vector<float> labels(kRows);
  for (std::size_t i = 0; i < kRows; ++i) labels[i] = (x[i][0] > 0.3F) != (x[i][1] > 0.3F) ? 1 : 0;
  const BoostedTrees trees(x, labels, 2, {.rounds = 30, .depth = 4, .rate = 0.3});
  for (const float first : {-1.0F, 1.5F}) {
    for (const float second : {-1.0F, 1.5F}) {
      std::array<float, 2> logits{};
      trees.apply(std::array{first, second, 0.5F, 0.5F, 0.5F, 0.5F}, logits);
      EXPECT_EQ(logits[1] > logits[0], first != second);
    }
  }
}

}  // namespace
}  // namespace tvgraph
