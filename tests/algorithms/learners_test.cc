// The learners, the stacker and the file of a model, each against the condition that defines it.
#include <gtest/gtest.h>
#include <xxhash.h>

#include <array>

#include "algorithms/learning/linear_learner.h"
#include "algorithms/learning/stacker.h"
#include "algorithms/learning/tree_learner.h"
#include "algorithms/model/model_file.h"
#include "algorithms/numerics/components.h"
#include "algorithms/numerics/rows.h"
#include "storage/base/bytes.h"
#include "storage/base/random.h"

namespace tvgraph::learning {
namespace {

SparseRow sparse(std::span<const float> values) {
  SparseRow row;
  append_dense(values, 0, row);
  return row;
}

class Fitted : public ::testing::Test {
 protected:
  // Two classes, of which `is_first` tells each row's.
  void draw(std::size_t count, const std::function<bool(std::span<float>)>& is_first) {
    x = Matrix(count, 6);
    y = Matrix(count, 2);
    for (float& entry : x.values) entry = static_cast<float>(random.normal() + 0.5);
    for (std::size_t i = 0; i < count; ++i) y[i][is_first(x[i]) ? 0 : 1] = 1;
  }
  void draw_logistic() {
    draw(400, [&](std::span<float> row) { return random.uniform() < sigmoid(2 * row[0] - row[1]); });
  }

  TrainingRows rows() {
    const Block inputs = store.add(x.columns, Block::Form::kDense, [&] { store.put(x.values); });
    const Block targets = store.add(2, Block::Form::kSparse, [&] {
      for (std::size_t i = 0; i < y.rows; ++i) store.put(std::array{SparseEntry{y[i][0] > 0 ? 0U : 1U, 1}});
    });
    return {store, context, x.rows, {{inputs, 0, x.columns}}, targets};
  }

  // The largest entry of the penalised loss's gradient.
  double steepest(const LinearModel& model, double penalty, bool logistic) const {
    Matrix slopes(x.columns + 1, 2);
    for (std::size_t j = 0; j < model.weights.values.size(); ++j) slopes.values[j] = penalty * model.weights.values[j];
    for (std::size_t i = 0; i < x.rows; ++i) {
      std::array<float, 2> out{};
      model.apply(sparse(x[i]), out);
      if (logistic) out = {sigmoid(out[0] - out[1]), sigmoid(out[1] - out[0])};
      for (std::size_t j = 0; j <= x.columns; ++j) {
        for (std::size_t k = 0; k < 2; ++k) slopes[j][k] += (out[k] - y[i][k]) * (j < x.columns ? x[i][j] : 1);
      }
    }
    return std::abs(std::ranges::max(slopes.values, {}, [](float slope) { return std::abs(slope); }));
  }

  double accuracy(const Forest& forest) const {
    double right = 0;
    for (std::size_t i = 0; i < x.rows; ++i) {
      std::array<float, 2> margins{};
      forest.add_to(sparse(x[i]), margins);
      right += y[i][largest(margins)];
    }
    return right / x.rows;
  }

  Random random{1, 1};
  Context context{{}};
  RowStore store{context};
  Matrix x;
  Matrix y;
};

TEST_F(Fitted, RidgeAndLogisticRegressionEndWhereTheGradientVanishes) {
  draw_logistic();
  const std::array groups = {InputGroup{6}};
  ASSERT_GT(steepest({Matrix(6, 2), {0.5, 0.5}}, 0, false), 50);
  EXPECT_LT(steepest(fit_linear(rows(), groups, Objective::of(Goal::kValues), 30), 30, false), 2);
  EXPECT_LT(steepest(fit_linear(rows(), groups, Objective::of(Goal::kClasses), 3), 3, true), 2);
}

TEST_F(Fitted, NearlyEqualInputsAreToldApart) {
  draw(5000, [&](std::span<float> row) {
    const float gap = row[1] - 0.5F;
    row[1] = row[0] + gap / 30;
    return random.uniform() < sigmoid(2 * gap);
  });
  const LinearModel model = fit_linear(rows(), std::array{InputGroup{6}}, Objective::of(Goal::kClasses), 1e-4);
  EXPECT_NEAR(model.weights[1][0] - model.weights[1][1], 60, 5);
  EXPECT_NEAR(model.weights[0][0] - model.weights[0][1], -60, 5);
}

TEST_F(Fitted, TheFirstComponentIsTheWidestDirection) {
  draw_logistic();
  SparseMatrix all{.columns = x.columns};
  for (std::size_t i = 0; i < x.rows; ++i) {
    x[i][4] = 100 + 20 * x[i][4];
    all.append_row(sparse(x[i]));
  }
  EXPECT_NEAR(std::abs(principal_components(all, 2).weights[4][0]), 1, 1e-3);
}

TEST_F(Fitted, TheStackerFindsThePlantedWeightsAndNoNegativeOne) {
  draw_logistic();
  StackingRows table{x, Matrix(x.rows, 1), std::vector<float>(x.rows, 1), std::vector<std::uint8_t>(x.rows)};
  for (std::size_t i = 0; i < x.rows; ++i) table.targets[i][0] = 0.7F * x[i][0] + 0.2F * x[i][2] - 1;
  const Stack start{{0, 1, 0, 0, 0, 0}, {0}};
  const Objective& values = Objective::of(Goal::kValues);
  const Stack planted = Stacker(values, table, {{start, 1e-3, 1e-3}}, context).stack();
  EXPECT_NEAR(planted.weights[0], 0.7, 1e-3);
  EXPECT_NEAR(planted.weights[2], 0.2, 1e-3);
  EXPECT_NEAR(planted.bias[0], -1, 1e-3);
  EXPECT_NEAR(Stacker(values, table, {{start, 1e9, 1e9}}, context).stack().weights[1], 1, 1e-3);
  EXPECT_NEAR(Stacker(values, table, {{start, 1, 1}}, context).without(0).weights[1], 1, 0.05) << "no row is left";

  for (std::size_t i = 0; i < x.rows; ++i) table.targets[i][0] = y[i][0];
  const Stack labels = Stacker(Objective::of(Goal::kLabels), table, {{start, 1e-3, 1e-3}}, context).stack();
  EXPECT_GT(labels.weights[0], 1.2);
  EXPECT_EQ(labels.weights[1], 0);
}

TEST_F(Fitted, TreesLearnWhatNoSumCanFromMoreRowsThanTheyHoldAtOnce) {
  const auto differ = [](std::span<float> row) { return (row[0] > 0.3F) != (row[1] > 0.3F); };
  draw(140'000, differ);
  const Forest forest = fit_trees(rows(), {}, Objective::of(Goal::kClasses));
  draw(2000, differ);
  EXPECT_GT(accuracy(forest), 0.98);
}

TEST_F(Fitted, TreesSplitByCategoriesAndByWhatIsMissing) {
  const auto label = [&](std::span<float> row) {
    const std::uint64_t code = random.next() % 60;
    row[0] = static_cast<float>(code);
    if (random.uniform() < 0.2) row[1] = Forest::kMissing;
    return quick_hash(code) % 2 == 0 || row[1] == Forest::kMissing;
  };
  draw(1500, label);
  const Forest forest = fit_trees(rows(), {true}, Objective::of(Goal::kClasses));
  draw(1000, label);
  EXPECT_GT(accuracy(forest), 0.99);
}

// A checksum stops damage, but whoever forges a file can mend it.
TEST(ModelFile, WithAnyOneByteChangedIsRefusedOrSound) {
  Model model = Model::of_neighbours({"a", "b"}, 0, 0);
  model.models.push_back({.slices = {{Transform::kShape, 0, 2}},
                          .forest = {{{1, {{.column = 1, .value = 0.5, .left = 1}, {.value = -1}, {.value = 1}}}}},
                          .scaler = {{0, 0}, {1, 1}}});
  model.linked.value().weights.push_back(1);
  const std::string bytes = encode_model(model);
  EXPECT_EQ(encode_model(decode_model(bytes, "file")), bytes);

  const std::size_t covered = bytes.size() - sizeof(std::uint64_t);
  std::size_t refused = 0;
  for (std::size_t i = 0; i < covered; ++i) {
    EXPECT_THROW(decode_model(bytes.substr(0, i), "file"), InputError);
    for (const char flip : {'\x01', '\x80', '\xff'}) {
      std::string changed = bytes;
      changed[i] ^= flip;
      EXPECT_THROW(decode_model(changed, "file"), InputError);
      changed.replace(covered, sizeof(std::uint64_t), bytes_of(std::uint64_t{XXH3_64bits(changed.data(), covered)}));
      try {
        const Model forged = decode_model(changed, "file");
        std::vector<float> scores(forged.outputs());
        for (const Member& member : forged.models)
          member.score(sparse(std::vector<float>(member.slices.at(0).count)), scores);
      } catch (const InputError&) {
        ++refused;
      }
    }
  }
  EXPECT_GT(refused, covered);
}

}  // namespace
}  // namespace tvgraph::learning
