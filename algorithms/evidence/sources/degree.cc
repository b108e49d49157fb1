// Whether the seeds have more neighbours than other nodes, or fewer. No weight is negative, so each way is a model.
#include "algorithms/evidence/source.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class Degree : public Source<Real> {
 public:
  explicit Degree(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& /*training*/, ScoreSink<Real>& sink) override {
    for (const std::size_t model : {0, 1}) {
      Rows<Real> scores(data_.engine, 1);
      each_node(data_.engine, read(data_.degree), write(scores))
          .apply([sign = Real(model == 0 ? 1 : -1), unit = static_cast<Real>(data_.engine.graph().mean_weight())](
                     Real d, auto row) { row[0] = sign * std::log1p(d / unit); });
      sink.add(model, std::move(scores));
    }
  }

 private:
  NodeData<Real>& data_;
};

}  // namespace

const SourceDefinition kDegree = {.name = "shape",
                                  .models = {{}, {}},
                                  .make = {make_always<Degree, float>, make_always<Degree, double>},
                                  .jobs = kRanking};

}  // namespace tvgraph::evidence
