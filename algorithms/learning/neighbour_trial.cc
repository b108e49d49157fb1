#include "algorithms/learning/neighbour_trial.h"

#include "algorithms/learning/linear_learner.h"
#include "algorithms/learning/sample.h"
#include "algorithms/learning/stacker.h"
#include "algorithms/learning/tree_learner.h"
#include "storage/neighbours/embedding.h"
#include "storage/neighbours/neighbour_graph.h"

namespace tvgraph::learning {
namespace {

constexpr double kTriedSeeds = 12000;
constexpr std::size_t kHeldOutEvery = 6;
constexpr std::size_t kLongestVector = 128;  // longer ones are embeddings or pictures, which the nearest rows suit
constexpr std::size_t kMostClasses = 10;
// Of the loss, that the vote must save. With more seeds than are tried the trees catch up, so it rises as their root.
constexpr double kWorthwhile = 0.02;
constexpr double kAlwaysWorthwhile = 0.06;

// Some seeds, as vectors with their targets.
struct Examples {
  Matrix x;
  Matrix y;
};

// The first to learn from, and the second to hold out.
std::array<Examples, 2> draw_examples(const Store& store, const Seeds& seeds, const neighbours::Embedding& embedding) {
  const Examples none{Matrix(0, embedding.length), Matrix(0, seeds.columns())};
  std::array<Examples, 2> parts = {none, none};
  std::vector<double> sizes(seeds.columns());
  const auto class_of = [](const Seeds::Row& seed) { return seed.classes.empty() ? 0 : seed.classes[0]; };
  seeds.for_each([&](const Seeds::Row& seed) { ++sizes[class_of(seed)]; });
  const double quota = quota_for(sizes, kTriedSeeds);
  FeatureReader reader(store.database(), store.catalog().features.value());
  std::vector<float> vector(embedding.length);
  std::size_t drawn = 0;
  seeds.for_each([&](const Seeds::Row& seed) {
    const auto row = is_drawn(seed.node, quota / sizes[class_of(seed)]) ? reader.row(seed.node) : std::nullopt;
    if (!row) return;
    embedding.encode(*row, vector);
    std::vector<float> target(seeds.columns());
    target[class_of(seed)] =
        seed.classes.empty() ? static_cast<float>((seed.label - seeds.lowest()) / (seeds.highest() - seeds.lowest()))
                             : 1;
    Examples& part = parts.at(drawn++ % kHeldOutEvery == 0 ? 1 : 0);
    part.x.append_row(vector);
    part.y.append_row(target);
  });
  return parts;
}

// The margins of the mean target of the nearest, as if one more had every class alike.
void add_vote(const Examples& known, std::span<const float> x, const Objective& objective, std::span<float> out) {
  std::vector<neighbours::Neighbour> nearest;
  for (std::uint32_t i = 0; i < known.x.rows; ++i)
    neighbours::offer({neighbours::squared_distance(x, known.x[i]), i}, kUsualNeighbours, nearest);
  for (std::size_t k = 0; k < out.size(); ++k) {
    float sum = objective.exclusive() ? 1 / static_cast<float>(out.size()) : 0;
    float total = objective.exclusive() ? 1 : 0;
    float weight = 2;
    for (const neighbours::Neighbour& each : nearest) {
      sum += weight * known.y[each.row][k];
      total += std::exchange(weight, 0.8F * weight);
    }
    out[k] = objective.margin_of(sum / total);
  }
}

// Each held-out row's margins from the trees, the linear model and the vote.
Matrix score(const Examples& known, const Examples& held, const Objective& objective, const Context& context) {
  const std::size_t outputs = known.y.columns;
  RowStore store(context);
  const Block x = store.add(known.x.columns, Block::Form::kDense, [&] { store.put(known.x.values); });
  const Block y = store.add(outputs, Block::Form::kSparse, [&] {
    for (std::size_t i = 0; i < known.y.rows; ++i) {
      const auto k = static_cast<std::uint32_t>(std::ranges::max_element(known.y[i]) - known.y[i].begin());
      store.put(std::array{SparseEntry{k, known.y[i][k]}});
    }
  });
  const TrainingRows rows{store, context, known.x.rows, {{x, 0, x.columns}}, y};
  Matrix scores(held.x.rows, 3 * outputs);
  context.parallel_for(3, [&](std::size_t m) {
    Member member;
    if (m == 0) member.forest = fit_trees(rows, {}, objective, Effort::kQuick);
    if (m == 1)
      member.linear = fit_linear(rows, std::array{InputGroup{x.columns, InputGroup::Scale::kEach}}, objective, 1);
    for (std::size_t i = 0; i < scores.rows; ++i) {
      SparseRow row;
      append_dense(held.x[i], 0, row);
      const std::span<float> out = scores[i].subspan(m * outputs, outputs);
      m == 2 ? add_vote(known, held.x[i], objective, out) : member.score(row, out);
    }
  });
  return scores;
}

// Of the best stack of the first `models`.
double least_loss(const Matrix& scores, std::size_t models, const Matrix& targets, const Objective& objective,
                  const Context& context) {
  constexpr double kVague = 1e-3;
  StackingRows rows{Matrix(0, models * targets.columns), targets, std::vector<float>(targets.rows, 1),
                    std::vector<std::uint8_t>(targets.rows)};
  for (std::size_t i = 0; i < scores.rows; ++i) rows.scores.append_row(scores[i].first(rows.scores.columns));
  Prior prior{{std::vector<float>(models), std::vector<float>(targets.columns)}, kVague, kVague};
  prior.mean.weights[0] = 1;
  const Stack stack = Stacker(objective, rows, {prior}, context).stack();
  std::vector<float> prediction(targets.columns);
  double loss = 0;
  for (std::size_t i = 0; i < scores.rows; ++i) {
    stack.combine(rows.scores[i], prediction);
    objective.link(prediction);
    loss += objective.loss(prediction, targets[i]);
  }
  return loss;
}

}  // namespace

bool nearest_rows_may_help(const Store& store, const Seeds& seeds, const Context& context) {
  if (seeds.timed()) return false;
  const Goal goal = goal_of(seeds);
  if (static_cast<double>(seeds.count()) < kTriedSeeds || seeds.columns() > kMostClasses ||
      !(goal == Goal::kClasses || (goal == Goal::kValues && seeds.lowest() < seeds.highest())))
    return true;
  const neighbours::Embedding embedding(store.database(), store.catalog().features.value(), store.graph().nodes, {});
  if (embedding.length > kLongestVector) return true;
  const auto [known, held] = draw_examples(store, seeds, embedding);
  if (static_cast<double>(known.x.rows) < kTriedSeeds / 2) return true;
  const Objective& objective = Objective::of(goal);
  const Matrix scores = score(known, held, objective, context);
  const double enough =
      std::min(kWorthwhile * std::sqrt(static_cast<double>(seeds.count()) / kTriedSeeds), kAlwaysWorthwhile);
  return !(least_loss(scores, 3, held.y, objective, context) >
           (1 - enough) * least_loss(scores, 2, held.y, objective, context));
}

}  // namespace tvgraph::learning
