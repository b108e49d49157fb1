// Logistic regression on the first components, their means over one hop and their means over two. What lies two hops
// away can explain away what a neighbour shows.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class TwoHops : public Source<Real> {
 public:
  explicit TwoHops(NodeData<Real>& data) : data_(data) {
    for (const Rows<Real>& field : data.hops()) {
      fields_.push_back(&field);
      const double squares = centred(data.sampled(field)).mean_squared_length();
      factors_.resize(factors_.size() + field.columns(),
                      squares > 1e-12 ? static_cast<float>(1 / std::sqrt(squares)) : 0);
    }
    rows_ = data.sampled(fields_);
    for (std::size_t i = 0; i < rows_.values.size(); ++i) rows_.values[i] *= factors_[i % rows_.columns];
  }

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    LinearModel fit =
        data_.job == kValues
            ? fit_ridge(rows_, training.rows, data_.targets(training.rows), kLightPenalty)
            : fit_logistic(rows_, training.rows, data_.sample.targets.rows_at(training.rows), kLogisticPenalty);
    sink.add(0, fit.apply(rows_), [&] {
      for (std::size_t i = 0; i < fit.weights.values.size(); ++i)
        fit.weights.values[i] *= factors_[i / fit.weights.columns];
      return data_.map(fields_, [&](std::span<const float> in, std::span<float> out) { fit.apply(in, out); });
    });
  }

 private:
  NodeData<Real>& data_;
  std::vector<const Rows<Real>*> fields_;
  std::vector<float> factors_;  // that give each block's rows unit length
  Matrix rows_;
};

template <class Real>
std::unique_ptr<Source<Real>> make(NodeData<Real>& data) {
  return data.problem.columns <= kMostClassesForLogistic ? make_if_features<TwoHops>(data) : nullptr;
}

}  // namespace

const SourceDefinition kTwoHops = {.name = "neighbours' features",
                                   .models = {{}},
                                   .make = {make<float>, make<double>},
                                   .jobs = kClasses | kValues,
                                   .costly = true};

}  // namespace tvgraph::evidence
