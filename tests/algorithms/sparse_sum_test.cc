// What the sum of sparse rows keeps when it has more columns than entries.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "algorithms/engine/program.h"
#include "algorithms/problem/class_row.h"
#include "tests/algorithms/stored.h"

namespace tvgraph::testing {
namespace {

using SparseEntries = std::vector<std::pair<std::size_t, float>>;  // the column, and the value

void add_by_the_rule(SparseEntries& sum, std::size_t column, float value) {
  const auto same = std::ranges::find(sum, column, &SparseEntries::value_type::first);
  const auto least = std::ranges::min_element(sum, {}, &SparseEntries::value_type::second);
  if (same != sum.end()) {
    same->second += value;
  } else if (sum.size() < kSparseEntries) {
    sum.emplace_back(column, value);
  } else if (value < least->second) {
    least->second -= value / 2;
  } else {
    *least = {column, value};
  }
}

// Small whole numbers keep the sums exact, and make ties.
TEST(Kernels, DropTheSmallestEntriesOfAFullSparseSumOnEveryInstructionSet) {
  constexpr std::size_t kNodes = 100;
  std::vector<Entry> ring;  // the store may reorder the arcs of a node that has more
  ring.reserve(kNodes);
  for (std::size_t i = 0; i < kNodes; ++i) ring.push_back({std::to_string(i), std::to_string((i + 1) % kNodes), 1});
  Stored graph(ring);
  const Matrix w = graph.weights();
  std::vector<SparseEntries> x(kNodes);
  for (std::size_t i = 0; i < kNodes; ++i) {
    for (std::size_t k = 0; k < std::min(kSparseEntries, i % 13); ++k)
      x[i].emplace_back((i + 2 * k * (1 + i % 3)) % 25, 1 + i % 5 + k % 3);
  }
  std::vector<SparseEntries> expected(kNodes);
  for (std::size_t i = 0; i < kNodes; ++i) {
    for (std::size_t j = 0; j < kNodes; ++j) {
      if (w[i][j] == 0) continue;
      for (const auto& [column, value] : x[j]) add_by_the_rule(expected[i], column, value);
    }
  }
  const Context context({16 * kMiB, 2});
  Engine engine(graph.store.database(), graph.store.graph(), {sizeof(float), kSparseWidth, 1, 0, 1, 1}, context);
  Rows<float> sparse(engine, kSparseWidth, Use::kGathered);
  sparse.fill([&](Node node, std::span<float> row) {
    ClassRow classes(row, true);
    for (const auto& [column, value] : x[node]) classes.set(column, value);
  });
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    Rows<float> sums(engine, kSparseWidth);
    each_node(engine, neighbour_sum(sparse, true), write(sums)).apply([](auto around, auto row) {
      std::ranges::copy(around, row.begin());
    });
    hwy::SetSupportedTargetsForTest(0);
    std::vector<SparseEntries> found(kNodes);
    sums.scan([&](Node node, std::span<const float> row) {
      const ClassRow classes(row, true);
      for (std::size_t k = 0; k < classes.scores.size(); ++k)
        found[node].emplace_back(classes.class_at(k), classes.scores[k]);
    });
    for (std::size_t i = 0; i < kNodes; ++i) EXPECT_EQ(found[i], expected[i]) << hwy::TargetName(target) << ", " << i;
  }
}

}  // namespace
}  // namespace tvgraph::testing
