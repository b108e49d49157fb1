// Ridge regression on the node's own features.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class OwnFeatures : public Source<Real> {
 public:
  explicit OwnFeatures(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const Features& features = data_.features.value();
    const Indices rows = features.having_rows(training.rows);
    for (const std::size_t model : {0, 1}) {
      if (!sink.wants(model)) continue;
      const LinearModel fit =
          fit_ridge(features.rows, rows, data_.targets(rows), model == 0 ? kLightPenalty : kHeavyPenalty);
      sink.add(model, features.on_sample(fit), [&] { return features.everywhere<Real>(data_.engine, fit); });
    }
  }

 private:
  NodeData<Real>& data_;
};

}  // namespace

const SourceDefinition kOwnFeatures = {
    .name = "features",
    .models = {{.features_alone = 0.6}, {.features_alone = 0.6, .ranking = 0.2}},
    .make = {make_if_features<OwnFeatures, float>, make_if_features<OwnFeatures, double>}};

}  // namespace tvgraph::evidence
