// The arcs are taken a batch at a time and sorted by neighbour, so that the store is read in order, and each
// neighbour's row is made once a batch.
#include "algorithms/prediction/neighbour_means.h"

#include <algorithm>
#include <numeric>

namespace tvgraph {
namespace {

struct Arc {
  Node to;
  std::uint32_t index;
  float weight;
};

// A stable radix sort, which is several times quicker than comparing.
void sort_by_neighbour(std::vector<Arc>& arcs, std::uint64_t nodes) {
  constexpr unsigned kBits = 11;
  std::vector<Arc> sorted(arcs.size());
  for (unsigned shift = 0; nodes >> shift != 0; shift += kBits) {
    const auto digit = [shift](const Arc& arc) { return std::uint64_t{arc.to} >> shift & ((1U << kBits) - 1); };
    std::vector<std::size_t> starts((1U << kBits) + 1);
    for (const Arc& arc : arcs) ++starts[digit(arc) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Arc& arc : arcs) sorted[starts[digit(arc)]++] = arc;
    arcs.swap(sorted);
  }
}

}  // namespace

Matrix neighbour_means(const GraphView& view, std::span<const Node> nodes, std::size_t columns, const RowsOf& rows_of,
                       std::size_t memory) {
  const std::size_t most_arcs = std::max<std::size_t>(memory / 3 / sizeof(Arc), 1);
  const std::size_t most_rows = std::max<std::size_t>(memory / 8 / sizeof(float) / (columns + 1), 1);
  std::vector<double> sums(nodes.size() * columns);
  std::vector<double> weights(nodes.size());
  std::vector<Arc> arcs;
  const auto add_batch = [&] {
    sort_by_neighbour(arcs, view.nodes());
    std::vector<Node> neighbours;
    for (auto arc = arcs.begin(); arc != arcs.end();) {
      neighbours.clear();
      for (auto ahead = arc; ahead != arcs.end() && neighbours.size() < most_rows; ++ahead) {
        if (neighbours.empty() || neighbours.back() != ahead->to) neighbours.push_back(ahead->to);
      }
      const Matrix rows = rows_of(neighbours);
      for (std::size_t j = 0; j < neighbours.size(); ++j) {
        for (const std::span<const float> row = rows[j]; arc != arcs.end() && arc->to == neighbours[j]; ++arc) {
          weights[arc->index] += arc->weight;
          double* const sum = sums.data() + arc->index * columns;
          for (std::size_t k = 0; k < columns; ++k) sum[k] += double{arc->weight} * row[k];
        }
      }
    }
    arcs.clear();
  };
  view.for_each_arc(nodes, [&](std::uint32_t index, Node to, float weight) {
    arcs.push_back({to, index, weight});
    if (arcs.size() == most_arcs) add_batch();
  });
  add_batch();
  Matrix means(nodes.size(), columns);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (std::size_t k = 0; k < columns && weights[i] > 0; ++k)
      means[i][k] = static_cast<float>(sums[i * columns + k] / weights[i]);
  }
  return means;
}

}  // namespace tvgraph
