#include "algorithms/learning/aggregate_pruning.h"

#include "algorithms/learning/tree_learner.h"
#include "storage/base/random.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kFewestKept = 24;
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

void prune_aggregates(Aggregates& aggregates, Matrix values, const SparseMatrix& targets, const Objective& objective,
                      const Context& context) {
  const std::size_t count = aggregates.all.size();
  if (count <= kFewestKept) return;
  RowStore store(context);
  const Block x = store.add(count + kShadows, Block::Form::kDense, [&] {
    for (float& value : values.values) value = Forest::cell_of(value);
    Random random(1, 1);
    std::array<float, kShadows> shadows{};
    for (std::size_t i = 0; i < values.rows; ++i) {
      for (std::size_t j = 0; j < kShadows; ++j)
        shadows.at(j) = values[random.next() % values.rows][j * count / kShadows];
      store.put(values[i]);
      store.put(shadows);
    }
  });
  const Block y = store.add(targets.columns, Block::Form::kSparse, [&] {
    for (std::size_t i = 0; i < targets.rows(); ++i) store.put(targets[i]);
  });
  values = {};
  const std::vector<double> gains = gains_of(
      fit_trees({store, context, targets.rows(), {{x, 0, x.columns}}, y}, {}, objective, Effort::kQuick), x.columns);
  std::vector<double> sorted(gains.begin(), gains.end() - kShadows);
  std::ranges::sort(sorted, std::greater());
  const double least = std::min(std::ranges::max(std::span(gains).last(kShadows)), sorted[kFewestKept]);
  if (!(sorted[0] > least)) return;  // no tree could split
  std::vector<Aggregate> kept;
  for (std::size_t j = 0; j < count; ++j) {
    if (gains[j] > least) kept.push_back(std::move(aggregates.all[j]));
  }
  aggregates.all = std::move(kept);
}

}  // namespace tvgraph::learning
