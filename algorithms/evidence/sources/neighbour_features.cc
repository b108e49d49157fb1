// Ridge regression on the features' principal components beside their mean over the neighbours. The two have weights of
// their own, so neighbours may count against a class.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class NeighbourFeatures : public Source<Real> {
 public:
  explicit NeighbourFeatures(NodeData<Real>& data)
      : data_(data), width_(data.components().weights.columns), rows_(data.sample.size(), 2 * width_) {
    for (std::size_t first = 0; first < width_; first += kBlock) {
      const LinearModel block = data.components().outputs_from(first, std::min(kBlock, width_ - first));
      rows_.set_columns(width_ + first, data.sampled(data.neighbour_mean(everywhere(block))));
    }
    if (const double squares = rows_.mean_squared_length(); squares > 1e-12)
      factor_ = static_cast<float>(1 / std::sqrt(squares));
    for (float& value : rows_.values) value *= factor_;
    rows_.set_columns(0, data.features.value().on_sample(data.components()));
  }

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    for (const std::size_t model : {0, 1}) {
      if (!sink.wants(model)) continue;
      const LinearModel fit =
          fit_ridge(rows_, training.rows, data_.targets(training.rows), model == 0 ? kLightPenalty : kHeavyPenalty);
      sink.add(model, fit.apply(rows_), [&] { return predict(fit); });
    }
  }

 private:
  Rows<Real> everywhere(const LinearModel& model) const {
    return data_.features.value().template everywhere<Real>(data_.engine, model);
  }

  Rows<Real> predict(const LinearModel& fit) const {
    Indices half(width_);
    std::iota(half.begin(), half.end(), 0);
    Rows<Real> scores = everywhere(data_.components().times(fit.weights.rows_at(half)));
    std::iota(half.begin(), half.end(), width_);
    const Rows<Real> around = data_.neighbour_mean(everywhere(data_.components().times(fit.weights.rows_at(half))));
    each_node(data_.engine, read(around), update(scores))
        .apply([&b = fit.intercept, factor = factor_](auto mean, auto row) {
          for (std::size_t k = 0; k < row.size(); ++k) row[k] += factor * mean[k] + b[k];
        });
    return scores;
  }

  NodeData<Real>& data_;
  std::size_t width_;
  Matrix rows_;
  float factor_ = 0;  // that gives the means unit length too
};

}  // namespace

const SourceDefinition kNeighbourFeatures = {
    .name = "neighbours' features",
    .models = {{}, {}},
    .make = {make_if_features<NeighbourFeatures, float>, make_if_features<NeighbourFeatures, double>},
    .costly = true};

}  // namespace tvgraph::evidence
