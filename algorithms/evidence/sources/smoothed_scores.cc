// What the nodes' own features say, set right at the seeds and smoothed over the graph (Huang, He, Singh, Lim and
// Benson, "Combining Label Propagation and Simple Models Out-performs Graph Neural Networks", 2021).
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class SmoothedScores : public Source<Real> {
 public:
  explicit SmoothedScores(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const Features& features = data_.features.value();
    const Indices rows = features.having_rows(training.rows);
    Rows<Real> scores =
        features.everywhere<Real>(data_.engine, fit_ridge(features.rows, rows, data_.targets(rows), kLightPenalty));
    data_.set_seeds(training, scores);
    sink.add(0, data_.smoothed(scores, kScoreSmoothing));
  }

 private:
  NodeData<Real>& data_;
};

}  // namespace

const SourceDefinition kSmoothedScores = {
    .name = "neighbours' features",
    .models = {{.alike = 0.3, .teaches = true}},
    .make = {make_if_features<SmoothedScores, float>, make_if_features<SmoothedScores, double>},
    .jobs = kAllButRanking};

}  // namespace tvgraph::evidence
