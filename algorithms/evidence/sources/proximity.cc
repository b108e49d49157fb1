// Nearness to the seeds: personalised PageRank over the degree, on a logarithmic scale. Smoothed once more, it favours
// a region that is near as a whole over a node that only touches a seed.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class Proximity : public Source<Real> {
 public:
  explicit Proximity(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    Engine& engine = data_.engine;
    Rows<Real> sources(engine, 1);
    double total = 0;
    // A seed of many neighbours counts for more, but not for as much more as it has.
    each_node(engine, read(training.seeds.labels), read(data_.degree), write(sources), sum(total))
        .apply([](Real label, Real d, auto row, double& mass) {
          row[0] = std::isnan(label) || d == 0 ? 0 : 1 / std::sqrt(d);
          mass += row[0] * d;
        });
    Rows<Real> near = walked(sources, kProximityWalk, kProximitySteps);
    each_node(engine, update(near)).apply([factor = total > 0 ? engine.graph().total_degree / total : 0](auto row) {
      row[0] = static_cast<Real>(std::log1p(factor * row[0] / kLeastProximity));
    });
    Rows<Real> region = walked(near, kScoreSmoothing, kSmoothingSteps);
    sink.add(0, std::move(near));
    sink.add(1, std::move(region));
  }

 private:
  // Repeats u = share P u + (1 - share) v, where P takes the mean over the neighbours. The last step is
  // damped, which cancels the swing between the two sides of a bipartite graph.
  Rows<Real> walked(const Rows<Real>& v, double share, int steps) const {
    Rows<Real> u = copy_of(data_.engine, v);
    for (int step = 0; step < steps; ++step) {
      const Rows<Real> around = data_.neighbour_mean(u);
      const auto a = static_cast<Real>(share);
      const Real kept = step + 1 == steps ? a / (1 + a) : 0;
      each_node(data_.engine, read(v), read(around), update(u)).apply([=](auto v_i, auto around_i, auto u_i) {
        u_i[0] = kept * u_i[0] + (1 - kept) * (a * around_i[0] + (1 - a) * v_i[0]);
      });
      data_.problem.count_iteration();
    }
    return u;
  }

  NodeData<Real>& data_;
};

}  // namespace

const SourceDefinition kProximity = {.name = "diffusion",
                                     .models = {{.ranking = 0.3}, {.ranking = 1.2}},
                                     .make = {make_always<Proximity, float>, make_always<Proximity, double>},
                                     .jobs = kRanking};

}  // namespace tvgraph::evidence
