// Boosted trees on all that describes a node: its shape, the labels nearby, and its first components beside their means
// over one hop and over two. They find what no sum of those can.
#include "algorithms/evidence/descriptors.h"
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/boosted_trees.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class Trees : public Source<Real> {
 public:
  explicit Trees(NodeData<Real>& data) : data_(data), shape_(shape_of(data)) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const std::array<Rows<Real>, 2> labels = nearby_labels(data_, training);
    std::vector<const Rows<Real>*> fields = {labels.data(), &labels[1], &shape_};
    if (data_.features) {
      for (const Rows<Real>& field : data_.hops()) fields.push_back(&field);
    }
    const Matrix x = data_.sampled(fields);
    std::vector<float> y;
    for (const std::uint32_t place : training.rows) y.push_back(data_.sample.labels[place]);
    const std::size_t outputs = data_.problem.columns;
    const int rounds = std::clamp(kMostTrees / static_cast<int>(outputs), kLeastRounds, kMostRounds);
    const BoostedTrees trees(x.rows_at(training.rows), y, outputs,
                             {.rounds = rounds,
                              .depth = kTreeDepth,
                              .rate = std::min(kTotalRate / rounds, 0.5),
                              .row_share = kRowShare,
                              .column_share = kColumnShare});
    data_.problem.count_iteration();
    Matrix scores(x.rows, outputs);
    data_.engine.context().parallel_for(x.rows, [&](std::size_t i) { trees.apply(x[i], scores[i]); });
    sink.add(0, std::move(scores), [&] {
      return data_.map(fields, [&](std::span<const float> in, std::span<float> out) { trees.apply(in, out); });
    });
  }

 private:
  NodeData<Real>& data_;
  Rows<Real> shape_;
};

template <class Real>
std::unique_ptr<Source<Real>> make(NodeData<Real>& data) {
  return data.sample.seeds.size() >= kLeastSeedsForTrees ? make_always<Trees>(data) : nullptr;
}

}  // namespace

const SourceDefinition kTrees = {
    .name = "trees", .models = {{}}, .make = {make<float>, make<double>}, .jobs = kClasses | kValues, .costly = true};

}  // namespace tvgraph::evidence
