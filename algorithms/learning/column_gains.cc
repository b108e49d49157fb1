#include "algorithms/learning/column_gains.h"

#include "algorithms/learning/tree_learner.h"
#include "storage/base/random.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kShadows = 16;

// For each column, how far its splits set the leaves apart, in weighted squares.
std::vector<double> gains_of(const Forest& forest, std::size_t columns) {
  std::vector<double> gains(columns);
  std::vector<double> means;
  for (const Forest::Tree& tree : forest.trees) {
    means.resize(tree.splits.size());
    for (std::size_t i = tree.splits.size(); i-- > 0;) {
      const Forest::Split& split = tree.splits[i];
      means[i] = split.value;
      if (split.left == 0) continue;
      const double left = tree.splits[split.left].cover;
      const double share = left / (left + tree.splits[split.left + 1].cover);
      const double gap = means[split.left] - means[split.left + 1];
      means[i] = means[split.left + 1] + share * gap;
      gains[split.column] += left * (1 - share) * gap * gap;
    }
  }
  return gains;
}

}  // namespace

std::vector<double> gains_over_chance(const Matrix& cells, const std::vector<bool>& categorical, const Matrix& values,
                                      const SparseMatrix& targets, const Objective& objective, const Context& context) {
  const std::size_t count = cells.columns + values.columns;
  const auto cell_at = [&](std::size_t i, std::size_t j) {
    return j < cells.columns ? cells[i][j] : Forest::cell_of(values[i][j - cells.columns]);
  };
  RowStore store(context);
  const Block x = store.add(count + kShadows, Block::Form::kDense, [&] {
    Random random(1, 1);
    std::vector<float> row(count + kShadows);
    for (std::size_t i = 0; i < targets.rows(); ++i) {
      for (std::size_t j = 0; j < count; ++j) row[j] = cell_at(i, j);
      for (std::size_t j = 0; j < kShadows; ++j)
        row[count + j] = cell_at(random.next() % targets.rows(), j * count / kShadows);
      store.put(row);
    }
  });
  const Block y = store.add(targets.columns, Block::Form::kSparse, [&] {
    for (std::size_t i = 0; i < targets.rows(); ++i) store.put(targets[i]);
  });
  const TrainingRows rows{store, context, targets.rows(), {{x, 0, x.columns}}, y};
  std::vector<double> gains = gains_of(fit_trees(rows, categorical, objective, Effort::kQuick), x.columns);
  const double chance = std::max(std::ranges::max(std::span(gains).last(kShadows)), 1e-30);
  gains.resize(count);
  for (double& gain : gains) gain /= chance;
  return gains;
}

}  // namespace tvgraph::learning
