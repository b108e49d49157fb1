#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "storage/base/buffer.h"
#include "storage/base/context.h"
#include "storage/base/spill.h"
#include "storage/store/graph_reader.h"

// Passes over the arcs for those who only read a store, and so cannot keep their state in it as the engine does.
namespace tvgraph {

// A value for each node, in a spill.
template <class T>
class NodeFile {
 public:
  explicit NodeFile(const Context& context) : spill_(context.temp_dir()) {}

  // The value of node 0, then of node 1, ...
  void push(const T& value) { spill_.put(value); }
  void read(std::uint64_t first, std::span<T> values) const {
    spill_.read(first * sizeof(T), values.data(), values.size_bytes());
  }
  // Gives each T in turn.
  SpillReader reader() const { return SpillReader(spill_); }

 private:
  Spill spill_;
};

// Calls visit(row, row's value, column's value, weight) once for each arc, with the row counted within its stripe.
// The values of the columns take at most half of the workspace, so there may be several rounds over the stripes;
// finish(stripe) follows each stripe in each round.
template <class T, class Visit, class Finish>
void sweep_arcs(const GraphReader& graph, const NodeFile<T>& values, const Context& context, const Visit& visit,
                const Finish& finish) {
  const std::uint64_t nodes = graph.info().nodes;
  const Node band_nodes = graph.info().band_nodes;
  const std::uint64_t bands = std::max<std::uint64_t>(context.workspace() / 2 / sizeof(T) / band_nodes, 1);
  const Buffer<T> window(std::min(bands * band_nodes, nodes));
  std::vector<T> own;
  for (std::uint64_t first = 0; first < nodes; first += window.size()) {
    values.read(first, window.first(std::min<std::uint64_t>(window.size(), nodes - first)));
    for (const Stripe& stripe : graph.layout().stripes) {
      context.throw_if_cancelled();
      context.progress({"reading", "nodes", stripe.first, nodes});
      own.resize(stripe.rows);
      values.read(stripe.first, own);
      for (std::size_t block = stripe.first_block; block < stripe.first_block + stripe.blocks; ++block) {
        const BlockInfo& info = graph.layout().blocks[block];
        if (info.last_band < first / band_nodes || info.first_band >= first / band_nodes + bands) continue;
        for_each_arc(graph.block(block).bytes(), stripe, band_nodes, [&](Node row, Node column, float weight) {
          if (column - first < window.size())
            visit(row - stripe.first, own[row - stripe.first], window[column - first], weight);
        });
      }
      finish(stripe);
    }
  }
}

// For each node, the sum over its neighbours of term(own value, neighbour's value, weight).
template <class T, class Term>
NodeFile<float> sum_over_neighbours(const GraphReader& graph, const NodeFile<T>& values, const Context& context,
                                    const Term& term) {
  NodeFile<float> so_far(context);
  NodeFile<float> next(context);
  std::vector<double> sums(graph.info().band_nodes);
  std::vector<float> earlier(sums.size());
  bool first_round = true;
  sweep_arcs(
      graph, values, context,
      [&](Node row, const T& own, const T& other, float weight) { sums[row] += term(own, other, weight); },
      [&](const Stripe& stripe) {
        if (!first_round) so_far.read(stripe.first, std::span(earlier).first(stripe.rows));
        for (Node row = 0; row < stripe.rows; ++row)
          next.push(static_cast<float>(earlier[row] + std::exchange(sums[row], 0)));
        if (stripe.end() < graph.info().nodes) return;
        so_far = std::exchange(next, NodeFile<float>(context));
        first_round = false;
      });
  return so_far;
}

}  // namespace tvgraph
