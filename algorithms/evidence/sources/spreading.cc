// Linked nodes share labels: each label's share of the seeds around a node, far and near.
#include "algorithms/evidence/source.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class Spreading : public Source<Real> {
 public:
  explicit Spreading(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    Engine& engine = data_.engine;
    Rows<Real> targets(engine, data_.problem.columns);
    data_.set_seeds(training, targets);
    Rows<Real> seeds(engine, 1);
    each_node(engine, read(training.seeds.labels), write(seeds)).apply([](Real label, auto row) {
      row[0] = std::isnan(label) ? 0 : 1;
    });
    // Where little arrives from the seeds, it counts for less.
    const auto slack =
        static_cast<Real>(kSpreadingSlack * training.seeds.count / static_cast<double>(engine.graph().nodes));
    for (const std::size_t model : {0, 1}) {
      if (!sink.wants(model)) continue;
      const double share = model == 0 ? kFarSpreading : kNearSpreading;
      const Rows<Real> arrived = data_.smoothed(seeds, share);
      Rows<Real> scores = data_.smoothed(targets, share);
      each_node(engine, read(arrived), update(scores)).apply([slack](auto total, auto row) {
        for (Real& entry : row) entry /= total[0] + slack;
      });
      sink.add(model, std::move(scores));
    }
  }

 private:
  NodeData<Real>& data_;
};

}  // namespace

const SourceDefinition kSpreading = {.name = "diffusion",
                                     .models = {{.alike = 0.3, .nearest = 1, .edges_alone = 1}, {}},
                                     .make = {make_always<Spreading, float>, make_always<Spreading, double>},
                                     .jobs = kLabelSets};

}  // namespace tvgraph::evidence
