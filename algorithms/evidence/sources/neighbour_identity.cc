// Ridge regression on the node's row of the adjacency: who its neighbours are, whatever their labels. A hub says less.
// Only the seeds' rows are read, and a prediction is one gather. Where those rows are too long, a random share of the
// nodes count as neighbours.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"
#include "storage/base/random.h"
#include "storage/store/column.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class NeighbourIdentity : public Source<Real> {
 public:
  explicit NeighbourIdentity(NodeData<Real>& data) : data_(data), inverse_length_(data.engine) {
    const std::uint32_t threshold = choose_threshold();
    measure_rows(threshold);
    read_rows(threshold);
  }

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    Indices rows;
    for (const std::uint32_t place : training.rows)
      rows.push_back(
          static_cast<std::uint32_t>(std::ranges::lower_bound(data_.sample.seeds, place) - data_.sample.seeds.begin()));
    const LinearModel fit = fit_ridge(rows_, rows, data_.targets(training.rows), kLightPenalty);
    Rows<Real> shown(data_.engine, data_.problem.columns, Use::kGathered);
    std::size_t next = 0;
    shown.fill([&](Node node, std::span<Real> row) {
      const bool known = next < neighbours_.size() && neighbours_[next] == node;
      for (std::size_t k = 0; k < row.size(); ++k) row[k] = known ? fit.weights[next][k] * scales_[next] : 0;
      next += known ? 1 : 0;
    });
    Rows<Real> scores(data_.engine, shown.columns());
    each_node(data_.engine, neighbour_sum(shown), read(inverse_length_), write(scores))
        .apply([&b = fit.intercept](auto around, Real factor, auto row) {
          for (std::size_t k = 0; k < row.size(); ++k) row[k] = factor > 0 ? factor * around[k] + b[k] : 0;
        });
    sink.add(0, std::move(scores));
  }

 private:
  template <class T>
  static T scale_for(T count) {
    return 1 / std::sqrt(std::sqrt(std::max<T>(count, 1)));
  }

  // The nodes whose shuffled number is at most this count.
  std::uint32_t choose_threshold() const {
    ColumnReader<std::uint32_t> counts(data_.problem.database, data_.engine.graph().neighbours);
    double arcs = 1;
    for (const std::uint32_t place : data_.sample.seeds) arcs += counts[data_.sample.nodes[place]];
    const double columns = std::min(arcs, static_cast<double>(data_.engine.graph().nodes));
    const double share =
        std::min({1.0, kSampledArcs / arcs, kMostWeights / (columns * static_cast<double>(data_.problem.columns))});
    return static_cast<std::uint32_t>(share * std::numeric_limits<std::uint32_t>::max());
  }

  void measure_rows(std::uint32_t threshold) {
    const Scalars<Real> counts = data_.problem.neighbour_counts();
    Rows<Real> shown(data_.engine, 1, Use::kGathered);
    each_node(data_.engine, node_number(), read(counts), write(shown))
        .apply([threshold](Node node, Real count, auto row) {
          row[0] = shuffled(node) <= threshold ? square(scale_for(count)) : 0;
        });
    // The node's mean weight stands in for each weight's second factor.
    each_node(data_.engine, neighbour_sum(shown), read(data_.degree), read(counts), write(inverse_length_))
        .apply([](auto around, Real d, Real count, Real& factor) {
          factor = around[0] > 0 ? 1 / std::sqrt(around[0] * d / count) : 0;
        });
  }

  void read_rows(std::uint32_t threshold) {
    const Sample& sample = data_.sample;
    const GraphReader graph(data_.problem.database, data_.engine.graph());
    std::vector<std::vector<SparseEntry>> arcs(sample.seeds.size());
    std::size_t next = 0;
    for (const Stripe& stripe : graph.layout().stripes) {
      std::vector<std::vector<SparseEntry>*> of_row(stripe.rows);
      const std::size_t first = next;
      for (; next < arcs.size() && sample.nodes[sample.seeds[next]] < stripe.first + stripe.rows; ++next)
        of_row[sample.nodes[sample.seeds[next]] - stripe.first] = &arcs[next];
      if (next == first) continue;
      graph.for_each_arc(stripe, [&](Node row, Node column, float weight) {
        if (of_row[row - stripe.first] == nullptr || shuffled(column) > threshold) return;
        of_row[row - stripe.first]->push_back({column, weight});
        neighbours_.push_back(column);
      });
    }
    std::ranges::sort(neighbours_);
    neighbours_.erase(std::unique(neighbours_.begin(), neighbours_.end()), neighbours_.end());
    ColumnReader<std::uint32_t> counts(data_.problem.database, graph.info().neighbours);
    for (const Node node : neighbours_) scales_.push_back(scale_for(static_cast<float>(counts[node])));

    const Matrix factors = data_.sampled(inverse_length_).rows_at(sample.seeds);
    rows_.columns = std::max<std::size_t>(neighbours_.size(), 1);
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      for (const auto& [node, weight] : std::exchange(arcs[i], {})) {
        const auto column =
            static_cast<std::uint32_t>(std::ranges::lower_bound(neighbours_, node) - neighbours_.begin());
        rows_.entries.push_back({column, weight * scales_[column] * factors.values[i]});
      }
      rows_.end_row();
    }
  }

  NodeData<Real>& data_;
  Scalars<Real> inverse_length_;
  std::vector<Node> neighbours_;  // of any seed, rising: the model's inputs
  std::vector<float> scales_;
  SparseMatrix rows_;  // of the sample's seeds
};

}  // namespace

const SourceDefinition kNeighbourIdentity = {
    .name = "who the neighbours are",
    .models = {{}},
    .make = {make_always<NeighbourIdentity, float>, make_always<NeighbourIdentity, double>},
    .costly = true};

}  // namespace tvgraph::evidence
