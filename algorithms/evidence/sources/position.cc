// Ridge regression on the node's place in the graph: random columns that the adjacency has smoothed until only its
// leading eigenvectors are left, nearly whitened, in rows of unit length.
#include "algorithms/evidence/source.h"
#include "algorithms/numerics/least_squares.h"
#include "storage/base/random.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class Position : public Source<Real> {
 public:
  explicit Position(NodeData<Real>& data) : data_(data) {
    for (std::uint64_t block = 0; block < kComponents / kBlock; ++block) {
      Rows<Real> signs(data.engine, kBlock);
      each_node(data.engine, node_number(), write(signs)).apply([block](Node node, auto row) {
        const std::uint64_t bits = mix(block << 32 | node);
        for (std::size_t k = 0; k < row.size(); ++k) row[k] = (bits >> k & 1) != 0 ? 1 : -1;
      });
      blocks_.push_back(data.smoothed(signs, 1, kPositionSteps));
    }
    for (const Rows<Real>& block : blocks_) fields_.push_back(&block);
    rows_ = data.sampled(fields_);
    axes_ = partial_whitening(rows_, kPositionWhitening);
    rows_ = axes_.apply(rows_);
    for (std::size_t i = 0; i < rows_.rows; ++i) normalise(rows_[i]);
  }

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const LinearModel fit = fit_ridge(rows_, training.rows, data_.targets(training.rows), kPositionPenalty);
    sink.add(0, fit.apply(rows_), [&] {
      return data_.map(fields_, [&](std::span<const float> in, std::span<float> out) {
        thread_local std::vector<float> row;
        row.resize(rows_.columns);
        axes_.apply(in, row);
        normalise(row);
        fit.apply(std::span<const float>(row), out);
      });
    });
  }

 private:
  static void normalise(std::span<float> row) {
    const float squares = std::inner_product(row.begin(), row.end(), row.begin(), 0.0F);
    for (float& entry : row) entry = squares > 0 ? entry / std::sqrt(squares) : 0;
  }

  NodeData<Real>& data_;
  std::vector<Rows<Real>> blocks_;
  std::vector<const Rows<Real>*> fields_;
  LinearModel axes_;
  Matrix rows_;
};

}  // namespace

const SourceDefinition kPosition = {.name = "position",
                                    .models = {{}},
                                    .make = {make_always<Position, float>, make_always<Position, double>},
                                    .jobs = kLabelSets,
                                    .costly = true};

}  // namespace tvgraph::evidence
