// Ridge regression on the node's degree and those around it. Each is spread over a few bumps, so that a class may lie
// in the middle of its range.
#include "algorithms/evidence/descriptors.h"
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class GraphShape : public Source<Real> {
 public:
  explicit GraphShape(NodeData<Real>& data)
      : data_(data), shape_(shape_of(data)), rows_(data.sample.size(), kBumps * shape_.columns()) {
    const Matrix x = data.sampled(shape_);
    for (std::size_t j = 0; j < x.columns; ++j) {
      Matrix column = x.columns_from(j, 1);
      means_.push_back(static_cast<float>(std::accumulate(column.values.begin(), column.values.end(), 0.0) /
                                          static_cast<double>(x.rows)));
      for (float& value : column.values) value -= means_.back();
      const double variance = column.mean_squared_length();
      factors_.push_back(variance > 1e-6 ? static_cast<float>(1 / std::sqrt(variance)) : 0);
    }
    for (std::size_t i = 0; i < x.rows; ++i) expand(x[i], rows_[i]);
  }

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const LinearModel fit = fit_ridge(rows_, training.rows, data_.targets(training.rows), kLightPenalty);
    const std::array<const Rows<Real>*, 1> fields = {&shape_};
    sink.add(0, fit.apply(rows_), [&] {
      return data_.map(fields, [&](std::span<const float> in, std::span<float> out) {
        thread_local std::vector<float> bumps;
        bumps.resize(rows_.columns);
        expand(in, bumps);
        fit.apply(std::span<const float>(bumps), out);
      });
    });
  }

 private:
  static constexpr std::size_t kBumps = 5;  // a deviation apart

  void expand(std::span<const float> in, std::span<float> out) const {
    const float height = 1 / std::sqrt(static_cast<float>(in.size()));
    for (std::size_t i = 0; i < out.size(); ++i) {
      const std::size_t j = i / kBumps;
      const float last = kBumps - 1;
      const float place = std::clamp((in[j] - means_[j]) * factors_[j] + last / 2, 0.0F, last);
      out[i] = height * std::max(0.0F, 1 - std::abs(place - static_cast<float>(i % kBumps)));
    }
  }

  NodeData<Real>& data_;
  Rows<Real> shape_;
  std::vector<float> means_;
  std::vector<float> factors_;
  Matrix rows_;
};

}  // namespace

const SourceDefinition kShape = {.name = "shape",
                                 .models = {{}},
                                 .make = {make_always<GraphShape, float>, make_always<GraphShape, double>},
                                 .jobs = kAllButRanking,
                                 .costly = true};

}  // namespace tvgraph::evidence
