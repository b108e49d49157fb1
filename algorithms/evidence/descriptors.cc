#include "algorithms/evidence/descriptors.h"

namespace tvgraph::evidence {

template <class Real>
Rows<Real> shape_of(const NodeData<Real>& data) {
  enum Own : std::size_t { kLogDegree, kItsSquare, kInverse, kLogCount, kOwn };
  Engine& engine = data.engine;
  const auto unit = static_cast<Real>(engine.graph().mean_weight());
  const Scalars<Real> counts = data.problem.neighbour_counts();
  Rows<Real> own(engine, kOwn);
  each_node(engine, read(data.degree), read(counts), write(own)).apply([unit](Real d, Real count, auto row) {
    const std::array<Real, kOwn> all = {std::log1p(d / unit), square(std::log1p(d / unit)),
                                        1 / std::max<Real>(count, 1), std::log1p(count)};
    std::copy_n(all.begin(), row.size(), row.begin());
  });
  const Rows<Real> near = data.neighbour_mean(own);
  const Rows<Real> far = data.neighbour_mean(near);
  constexpr std::size_t kColumns = 8;
  Rows<Real> shape(engine, kColumns);
  const std::array<const Rows<Real>*, 3> all = {&own, &near, &far};
  each_node(engine, read_all<Real>(all), write(shape)).apply([](auto copy_inputs, auto row) {
    std::array<float, 3 * kOwn> in{};
    copy_inputs(in.begin());
    const float* one = &in[kOwn];
    const float* two = &in[2 * kOwn];
    const auto deviation = [](const float* of) {
      return std::sqrt(std::max(0.0F, of[kItsSquare] - square(of[kLogDegree])));
    };
    const std::array<float, kColumns> out = {in[kLogDegree],
                                             in[kLogCount],
                                             one[kLogDegree],
                                             two[kLogDegree],
                                             deviation(one),
                                             deviation(two),
                                             std::log(one[kInverse] / in[kInverse] + 1e-3F),
                                             std::log(two[kInverse] + 1e-6F)};
    std::copy_n(out.begin(), row.size(), row.begin());
  });
  return shape;
}

template <class Real>
std::array<Rows<Real>, 2> nearby_labels(const NodeData<Real>& data, const Training<Real>& training) {
  Engine& engine = data.engine;
  const Scalars<Real> counts = data.problem.neighbour_counts();
  Rows<Real> targets(engine, data.problem.columns);
  data.set_seeds(training, targets);
  Rows<Real> is_seed(engine, 1);
  Rows<Real> inverse(engine, 1);
  each_node(engine, read(training.seeds.labels), read(counts), write(is_seed), write(inverse))
      .apply([](Real label, Real count, auto seed, auto each) {
        seed[0] = std::isnan(label) ? 0 : 1;
        each[0] = 1 / std::max<Real>(count, 1);
      });

  std::array<Rows<Real>, 2> labels = {data.neighbour_mean(targets), Rows<Real>(engine, 1)};
  labels[1] = data.neighbour_mean(labels[0]);
  const Rows<Real> near = data.neighbour_mean(is_seed);
  const Rows<Real> far = data.neighbour_mean(near);
  // The chance that a walk of two steps comes back; exact where the weights are equal.
  const Rows<Real> returns = data.neighbour_mean(inverse);
  each_node(engine, read(targets), read(is_seed), read(inverse), read(near), read(far), read(returns),
            update(labels[0]), update(labels[1]))
      .apply([](auto own, auto seed, auto each, auto near_share, auto far_share, auto back, auto one, auto two) {
        // The shares count as if there were one more seed, which has the mean label.
        const Real near_total = near_share[0] + each[0];
        const Real far_total = std::max<Real>(far_share[0] - back[0] * seed[0], 0) + each[0] * back[0];
        for (std::size_t k = 0; k < one.size(); ++k) {
          one[k] /= near_total;
          two[k] = far_total > 0 ? (two[k] - back[0] * own[k]) / far_total : 0;
        }
      });
  return labels;
}

template Rows<float> shape_of(const NodeData<float>&);
template Rows<double> shape_of(const NodeData<double>&);
template std::array<Rows<float>, 2> nearby_labels(const NodeData<float>&, const Training<float>&);
template std::array<Rows<double>, 2> nearby_labels(const NodeData<double>&, const Training<double>&);

}  // namespace tvgraph::evidence
