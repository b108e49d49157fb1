#include "algorithms/evidence/node_data.h"

#include <array>

#include "algorithms/evidence/constants.h"
#include "algorithms/numerics/least_squares.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
std::vector<double> class_sizes(const Problem<Real>& problem) {
  if (job_of(problem.seeds) != kClasses) return {problem.given.count};
  std::vector<double> sizes = problem.given.mean;
  for (double& size : sizes) size = std::round(size * problem.given.count);
  return sizes;
}

LinearModel find_components(const Features& features) {
  Indices all(features.rows.rows());
  std::iota(all.begin(), all.end(), 0);
  all = features.having_rows(all);
  const std::size_t columns = features.rows.columns;
  LinearModel model;
  if (columns > kFewColumns) {
    model = principal_components(features.rows, all, kComponents);
  } else {
    model = {Matrix(columns, columns), std::vector<float>(columns)};
    for (std::size_t j = 0; j < columns; ++j) model.weights[j][j] = 1;
    for (const SparseEntry& entry : features.rows.entries)
      model.intercept[entry.column] -= entry.value / static_cast<float>(all.size());
  }
  const double squares = features.on_sample(model).rows_at(all).mean_squared_length();
  const float factor = squares > 1e-12 ? static_cast<float>(1 / std::sqrt(squares)) : 0;
  for (float& weight : model.weights.values) weight *= factor;
  for (float& entry : model.intercept) entry *= factor;
  return model;
}

}  // namespace

Matrix centred(Matrix rows) {
  std::vector<float> mean(rows.columns);
  for (std::size_t i = 0; i < rows.values.size(); ++i)
    mean[i % rows.columns] += rows.values[i] / static_cast<float>(rows.rows);
  for (std::size_t i = 0; i < rows.values.size(); ++i) rows.values[i] -= mean[i % rows.columns];
  return rows;
}

template <class Real>
NodeData<Real>::NodeData(const Problem<Real>& of)
    : problem(of),
      engine(of.engine),
      job(job_of(of.seeds)),
      sample(of, engine.graph(), class_sizes(of)),
      degree(of.degrees()) {
  if (problem.features && !features.emplace(problem, sample, engine.context()).usable()) features.reset();
  if (job != kLabelSets) return;
  Seeds::Cursor given(problem.seeds);
  memberships.emplace(engine, problem.columns).fill([&](Node /*node*/, std::span<Real> row) {
    std::ranges::fill(row, 0);
    if (!given.next()) return;
    for (const std::uint32_t k : given.classes()) row[k] = 1;
  });
}

template <class Real>
Training<Real> NodeData<Real>::training(std::uint8_t fold) const {
  Indices rows;
  Indices held_out;
  for (const std::uint32_t i : sample.taught)
    (fold != Sample::kNoFold && sample.folds[i] == fold ? held_out : rows).push_back(i);
  Seeds::Cursor given(problem.seeds);
  auto next = held_out.begin();
  Scalars<Real> labels(engine, Use::kLocal, [&](Node node) {
    const std::optional<double> seed = given.next();
    const double label = seed && job == kRanking ? 1 : seed.value_or(SeedField<Real>::kNone);
    if (next == held_out.end() || sample.nodes[*next] != node) return label;
    ++next;
    return double{SeedField<Real>::kNone};
  });
  SeedField<Real> seeds(engine, std::move(labels), problem.columns);
  std::vector<double> mean = job == kRanking ? std::vector<double>(1) : seeds.mean;
  if (memberships) {
    each_node(engine, read(seeds.labels), read(*memberships), sum(mean))
        .apply([count = seeds.count](Real label, auto row, std::span<double> totals) {
          for (std::size_t k = 0; !std::isnan(label) && k < row.size(); ++k) totals[k] += row[k] / count;
        });
  }
  return {fold, std::move(seeds), std::move(mean), std::move(rows), std::move(held_out)};
}

template <class Real>
Matrix NodeData<Real>::sampled(const Rows<Real>& field) const {
  Matrix rows(0, field.columns());
  rows.rows = sample.size();
  rows.values = engine.sample(field.state(), field.columns(), sample.nodes);
  return rows;
}

template <class Real>
Matrix NodeData<Real>::sampled(Fields fields) const {
  std::size_t columns = 0;
  for (const Rows<Real>* field : fields) columns += field->columns();
  Matrix all(sample.size(), columns);
  columns = 0;
  for (const Rows<Real>* field : fields) {
    all.set_columns(columns, sampled(*field));
    columns += field->columns();
  }
  return all;
}

template <class Real>
Rows<Real> NodeData<Real>::map(Fields fields, const Function& function) const {
  std::size_t width = 0;
  for (const Rows<Real>* field : fields) width += field->columns();
  Rows<Real> scores(engine, problem.columns);
  each_node(engine, read_all(fields), write(scores)).apply([&function, width](auto copy_inputs, auto row) {
    thread_local std::vector<float> buffer;
    buffer.resize(width + row.size());
    copy_inputs(buffer.begin());
    const std::span<float> out = std::span(buffer).subspan(width);
    function(std::span(buffer).first(width), out);
    std::ranges::copy(out, row.begin());
  });
  return scores;
}

template <class Real>
Rows<Real> NodeData<Real>::neighbour_mean(const Rows<Real>& v) const {
  const Rows<Real> shown = copy_of(engine, v, Use::kGathered);
  Rows<Real> mean(engine, v.columns());
  each_node(engine, neighbour_sum(shown), read(degree), write(mean)).apply([](auto around, Real d, auto row) {
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = d > 0 ? around[k] / d : 0;
  });
  return mean;
}

template <class Real>
Rows<Real> NodeData<Real>::smoothed(const Rows<Real>& v, double share, int steps) const {
  const auto loop = static_cast<Real>(engine.graph().mean_weight());
  Rows<Real> shown(engine, v.columns(), Use::kGathered);
  Rows<Real> u(engine, v.columns());
  for (int step = 0; step < steps; ++step) {
    each_node(engine, read(step == 0 ? v : u), read(degree), write(shown)).apply([loop](auto from, Real d, auto to) {
      const Real root = 1 / std::sqrt(d + loop);
      for (std::size_t k = 0; k < to.size(); ++k) to[k] = root * from[k];
    });
    each_node(engine, neighbour_sum(shown), read(shown), read(degree), read(v), write(u))
        .apply([loop, a = static_cast<Real>(share)](auto around, auto own, Real d, auto v_i, auto u_i) {
          const Real factor = a / std::sqrt(d + loop);
          for (std::size_t k = 0; k < u_i.size(); ++k) u_i[k] = factor * (around[k] + loop * own[k]) + (1 - a) * v_i[k];
        });
    problem.count_iteration();
  }
  return u;
}

template <class Real>
void NodeData<Real>::set_seeds(const Training<Real>& training, Rows<Real>& scores) const {
  if (memberships) {
    return each_node(engine, read(training.seeds.labels), read(*memberships), update(scores))
        .apply([&mean = training.mean](Real label, auto y, auto row) {
          for (std::size_t k = 0; !std::isnan(label) && k < row.size(); ++k) row[k] = y[k] - static_cast<Real>(mean[k]);
        });
  }
  each_node(engine, read(training.seeds), update(scores))
      .apply([&mean = training.mean, scale = sample.scale](auto y, auto row) {
        for (std::size_t k = 0; y && k < row.size(); ++k) row[k] = static_cast<Real>((y[k] - mean[k]) / scale);
      });
}

template <class Real>
const LinearModel& NodeData<Real>::components() {
  if (!components_) components_ = find_components(features.value());
  return *components_;
}

template <class Real>
const std::vector<Rows<Real>>& NodeData<Real>::hops() {
  const std::size_t width = hops_.empty() ? std::min(kFewColumns, components().weights.columns) : 0;
  for (std::size_t first = 0; first < width; first += kBlock) {
    hops_.push_back(features.value().template everywhere<Real>(
        engine, components().outputs_from(first, std::min(kBlock, width - first))));
    for (int hop = 0; hop < 2; ++hop) hops_.push_back(neighbour_mean(hops_.back()));
  }
  return hops_;
}

template class NodeData<float>;
template class NodeData<double>;

}  // namespace tvgraph::evidence
