// Ridge regression on the node's row of the adjacency: who its neighbours are, whatever their labels. Only the seeds'
// rows are read, and a prediction is one gather. Where those rows are too long, a random share of the nodes count as
// neighbours.
#include <array>

#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"
#include "storage/base/random.h"
#include "storage/store/column.h"

namespace tvgraph::evidence {
namespace {

struct Scaling {
  float of_column(float neighbours) const {
    return hubs_say_less ? 1 / std::sqrt(std::sqrt(std::max(neighbours, 1.0F))) : 1;
  }

  bool hubs_say_less;
  bool unit_rows;  // or else they have that length in the mean
  double penalty;
};
constexpr std::array<Scaling, 3> kScalings = {
    {{true, true, kLightPenalty}, {false, true, kLightPenalty}, {false, false, kHeavyPenalty}}};

template <class Real>
class NeighbourIdentity : public Source<Real> {
 public:
  explicit NeighbourIdentity(NodeData<Real>& data) : data_(data) {
    const std::uint32_t threshold = choose_threshold();
    read_rows(threshold);
    for (const Scaling& scaling : kScalings) inverse_lengths_.push_back(measure_rows(threshold, scaling));
  }

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    for (std::size_t model = 0; model < kScalings.size(); ++model) {
      if (sink.wants(model)) sink.add(model, predict(fit(training, model), model));
    }
  }

 private:
  LinearModel fit(const Training<Real>& training, std::size_t model) const {
    const Indices& seeds = data_.sample.seeds;
    const Matrix factors = data_.sampled(inverse_lengths_[model]);
    SparseMatrix x{.columns = rows_.columns};
    for (const std::uint32_t place : training.rows) {
      for (const auto& [column, weight] : rows_[std::ranges::lower_bound(seeds, place) - seeds.begin()])
        x.entries.push_back({column, weight * kScalings[model].of_column(counts_[column]) * factors.values[place]});
      x.end_row();
    }
    Indices all(x.rows());
    std::iota(all.begin(), all.end(), 0);
    return fit_ridge(x, all, data_.targets(training.rows), kScalings[model].penalty);
  }

  Rows<Real> predict(const LinearModel& fitted, std::size_t model) const {
    Rows<Real> shown(data_.engine, data_.problem.columns, Use::kGathered);
    std::size_t next = 0;
    shown.fill([&](Node node, std::span<Real> row) {
      const bool known = next < neighbours_.size() && neighbours_[next] == node;
      const float scale = known ? kScalings[model].of_column(counts_[next]) : 0;
      for (std::size_t k = 0; k < row.size(); ++k) row[k] = known ? fitted.weights[next][k] * scale : 0;
      next += known ? 1 : 0;
    });
    Rows<Real> scores(data_.engine, shown.columns());
    each_node(data_.engine, neighbour_sum(shown), read(inverse_lengths_[model]), write(scores))
        .apply([&b = fitted.intercept](auto around, Real factor, auto row) {
          for (std::size_t k = 0; k < row.size(); ++k) row[k] = factor > 0 ? factor * around[k] + b[k] : 0;
        });
    return scores;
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

  Scalars<Real> measure_rows(std::uint32_t threshold, const Scaling& scaling) const {
    const Scalars<Real> counts = data_.problem.neighbour_counts();
    Rows<Real> shown(data_.engine, 1, Use::kGathered);
    each_node(data_.engine, node_number(), read(counts), write(shown))
        .apply([threshold, scaling](Node node, Real count, auto row) {
          row[0] = shuffled(node) <= threshold ? square(scaling.of_column(static_cast<float>(count))) : 0;
        });
    // The node's mean weight stands in for each weight's second factor.
    Scalars<Real> factors(data_.engine);
    double total = 0;
    each_node(data_.engine, neighbour_sum(shown), read(data_.degree), read(counts), write(factors), sum(total))
        .apply([](auto around, Real d, Real count, Real& squares, double& all) {
          all += squares = count > 0 ? around[0] * d / count : 0;
        });
    each_node(data_.engine, update(factors))
        .apply([own = scaling.unit_rows,
                mean = static_cast<Real>(total / static_cast<double>(data_.engine.graph().nodes))](Real& entry) {
          entry = entry > 0 ? 1 / std::sqrt(own ? entry : mean) : 0;
        });
    return factors;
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
    for (const Node node : neighbours_) counts_.push_back(static_cast<float>(counts[node]));

    rows_.columns = std::max<std::size_t>(neighbours_.size(), 1);
    for (std::vector<SparseEntry>& row : arcs) {
      for (const auto& [node, weight] : std::exchange(row, {}))
        rows_.entries.push_back(
            {static_cast<std::uint32_t>(std::ranges::lower_bound(neighbours_, node) - neighbours_.begin()), weight});
      rows_.end_row();
    }
  }

  NodeData<Real>& data_;
  std::vector<Scalars<Real>> inverse_lengths_;  // by model
  std::vector<Node> neighbours_;                // of any seed, rising: the models' inputs
  std::vector<float> counts_;                   // of their neighbours
  SparseMatrix rows_;                           // of the sample's seeds
};

}  // namespace

const SourceDefinition kNeighbourIdentity = {
    .name = "who the neighbours are",
    .models = {{}, {}, {}},
    .make = {make_always<NeighbourIdentity, float>, make_always<NeighbourIdentity, double>},
    .jobs = kAllButRanking,
    .costly = true};

}  // namespace tvgraph::evidence
