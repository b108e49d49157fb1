// Ridge regression on the labels of the seeds nearby. It learns which classes link to which, alike or not.
#include "algorithms/evidence/descriptors.h"
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class NeighbourLabels : public Source<Real> {
 public:
  explicit NeighbourLabels(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const std::array<Rows<Real>, 2> labels = nearby_labels(data_, training);
    const std::array<const Rows<Real>*, 2> fields = {labels.data(), &labels[1]};
    const Matrix x = data_.sampled(fields);
    const LinearModel fit = fit_ridge(x, training.rows, data_.targets(training.rows), kLightPenalty);
    sink.add(0, fit.apply(x), [&] {
      return data_.map(fields, [&](std::span<const float> in, std::span<float> out) { fit.apply(in, out); });
    });
  }

 private:
  NodeData<Real>& data_;
};

}  // namespace

const SourceDefinition kNeighbourLabels = {
    .name = "neighbours' labels",
    .models = {{}},
    .make = {make_always<NeighbourLabels, float>, make_always<NeighbourLabels, double>},
    .jobs = kAllButRanking};

}  // namespace tvgraph::evidence
