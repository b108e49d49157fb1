// A few seeds show few of the features that matter. So the surer half of each class, by the other sources, is labelled
// too; ridge regression is fitted to those, and its scores are smoothed.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class SelfTraining : public Source<Real> {
 public:
  explicit SelfTraining(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const Features& features = data_.features.value();
    const Matrix& consensus = sink.consensus();
    std::vector<float> labels(data_.sample.size(), std::numeric_limits<float>::quiet_NaN());
    for (const std::uint32_t i : training.rows) labels[i] = data_.sample.labels[i];
    std::vector<std::vector<std::pair<float, std::uint32_t>>> by_class(consensus.columns);
    for (std::uint32_t i = 0; i < labels.size(); ++i) {
      if (std::isnan(labels[i])) by_class[largest(consensus[i])].emplace_back(margin(consensus[i]), i);
    }
    for (std::size_t k = 0; k < by_class.size(); ++k) {
      std::ranges::sort(by_class[k], std::greater());
      for (const auto& [lead, i] : std::span(by_class[k]).first(by_class[k].size() / 2))
        labels[i] = static_cast<float>(k);
    }
    Indices rows;
    for (std::uint32_t i = 0; i < labels.size(); ++i) {
      if (!std::isnan(labels[i])) rows.push_back(i);
    }
    rows = features.having_rows(rows);
    Matrix targets(rows.size(), consensus.columns);
    for (std::size_t i = 0; i < rows.size(); ++i) targets[i][static_cast<std::size_t>(labels[rows[i]])] = 1;
    const LinearModel fit = fit_ridge(features.rows, rows, centred(std::move(targets)), kHeavyPenalty);
    Rows<Real> scores = features.everywhere<Real>(data_.engine, fit);
    data_.set_seeds(training, scores);
    sink.add(0, data_.smoothed(scores, kScoreSmoothing));
  }

 private:
  // Of the best score over the next.
  static float margin(std::span<const float> scores) {
    std::array<float, 2> top{};
    std::ranges::partial_sort_copy(scores, top, std::greater());
    return top[0] - top[1];
  }

  NodeData<Real>& data_;
};

template <class Real>
std::unique_ptr<Source<Real>> make(NodeData<Real>& data) {
  return data.sample.seeds.size() < data.sample.others.size() ? make_if_features<SelfTraining>(data) : nullptr;
}

}  // namespace

const SourceDefinition kSelfTraining = {.name = "neighbours' features",
                                        .models = {{.alike = 1}},
                                        .make = {make<float>, make<double>},
                                        .jobs = kClasses,
                                        .costly = true,
                                        .is_taught = true};

}  // namespace tvgraph::evidence
