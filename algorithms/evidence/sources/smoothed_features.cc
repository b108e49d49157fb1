// Ridge regression on the features' principal components, smoothed over the graph and scaled to unit length. Smoothing
// is linear, so a prediction smooths the scores, and only the lengths are kept for every node.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class SmoothedFeatures : public Source<Real> {
 public:
  explicit SmoothedFeatures(NodeData<Real>& data)
      : data_(data), squares_(data.engine), rows_(data.sample.size(), data.components().weights.columns) {
    for (std::size_t first = 0; first < rows_.columns; first += kBlock) {
      const Rows<Real> block = smoothed(data.components().outputs_from(first, std::min(kBlock, rows_.columns - first)));
      each_node(data.engine, read(block), update(squares_)).apply([](auto row, Real& squares) {
        for (const Real entry : row) squares += entry * entry;
      });
      rows_.set_columns(first, data.sampled(block));
    }
    const Matrix squares = data.sampled(squares_);
    for (std::size_t i = 0; i < rows_.values.size(); ++i)
      rows_.values[i] *= inverse_length(squares.values[i / rows_.columns]);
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
  template <class T>
  static T inverse_length(T squares) {
    return squares > T(1e-12) ? 1 / std::sqrt(squares) : 0;
  }

  Rows<Real> smoothed(const LinearModel& model) const {
    return data_.smoothed(data_.features.value().template everywhere<Real>(data_.engine, model), kFeatureSmoothing);
  }

  Rows<Real> predict(const LinearModel& fit) const {
    Rows<Real> scores = smoothed(data_.components().times(fit.weights));
    each_node(data_.engine, read(squares_), update(scores)).apply([&b = fit.intercept](Real squares, auto row) {
      for (std::size_t k = 0; k < row.size(); ++k) row[k] = row[k] * inverse_length(squares) + b[k];
    });
    return scores;
  }

  NodeData<Real>& data_;
  Scalars<Real> squares_;
  Matrix rows_;
};

}  // namespace

const SourceDefinition kSmoothedFeatures = {
    .name = "neighbours' features",
    .models = {{.alike = 0.5, .teaches = true}, {.ranking = 0.5}},
    .make = {make_if_features<SmoothedFeatures, float>, make_if_features<SmoothedFeatures, double>},
    .costly = true};

}  // namespace tvgraph::evidence
