#include "algorithms/problem/problem.h"

#include <algorithm>

#include "storage/store/column.h"

namespace tvgraph {
namespace {

template <class Real>
Scalars<Real> load_labels(Engine& engine, const Seeds& seeds) {
  Seeds::Cursor labels(seeds);
  const bool one_class = seeds.one_class();  // its one column is 1
  return {engine, Use::kLocal, [&](Node /*node*/) {
            const std::optional<double> label = labels.next();
            return label && one_class ? 1 : label.value_or(SeedField<Real>::kNone);
          }};
}

}  // namespace

LabelledNodes::LabelledNodes(const Inputs& inputs)
    : table_(inputs.database, inputs.relations, inputs.seeds.table()),
      needs_no_seed_(inputs.of_tables() && inputs.options.method == Method::kAuto),
      shares_(inputs.reach.seed_shares()) {
  if (inputs.features) features_.emplace(inputs.database, *inputs.features);
}

bool LabelledNodes::next() {
  const Node node = node_++;
  const bool reached = shares_.get<float>() > 0;
  of_table_ = table_.has(node);
  return of_table_ && (reached || needs_no_seed_ || (features_ && features_->encoded_row(node)));
}

template <class Real>
SeedField<Real>::SeedField(Engine& engine, Scalars<Real> seed_labels, std::size_t row_columns)
    : labels(std::move(seed_labels)), columns(row_columns), mean(columns) {
  each_node(engine, read(labels), sum(count), sum(mean)).apply([](Real label, double& seeds, std::span<double> sums) {
    if (std::isnan(label)) return;
    seeds += 1;
    if (sums.size() == 1) {
      sums[0] += label;
    } else {
      sums[static_cast<std::size_t>(label)] += 1;
    }
  });
  for (double& entry : mean) entry /= std::max(count, 1.0);
}

template <class Real>
Problem<Real>::Problem(Engine& on, const Inputs& inputs, LearnSummary& findings)
    : Inputs(inputs),
      engine(on),
      summary(findings),
      columns(seeds.columns()),
      given(engine, load_labels<Real>(engine, seeds), columns) {}

template <class Real>
Scalars<Real> Problem<Real>::degrees() const {
  ColumnReader<double> column(database, engine.graph().degrees);
  return {engine, Use::kLocal, [&](Node node) { return column[node]; }};
}

template <class Real>
Scalars<Real> Problem<Real>::neighbour_counts() const {
  ColumnReader<std::uint32_t> column(database, engine.graph().neighbours);
  return {engine, Use::kLocal, [&](Node node) { return column[node]; }};
}

template <class Real>
Scalars<Real> Problem<Real>::seed_shares() const {
  SpillReader shares = reach.seed_shares();
  return {engine, Use::kLocal, [&](Node /*node*/) { return shares.get<float>(); }};
}

template <class Real>
Scalars<Real> Problem<Real>::labelled_nodes() const {
  LabelledNodes labelled(*this);
  return {engine, Use::kLocal, [&](Node /*node*/) { return labelled.next() ? 1 : 0; }};
}

template <class Real>
Rows<Real> Problem<Real>::start(const SeedField<Real>& from, const std::vector<double>& fallback) const {
  Rows<Real> x(engine, columns, Use::kGathered);
  each_node(engine, read(from), write(x)).apply([&](auto y, auto x_i) {
    for (std::size_t k = 0; k < x_i.size(); ++k) x_i[k] = y ? y[k] : static_cast<Real>(fallback[k]);
  });
  return x;
}

template <class Real>
double Problem<Real>::total_variation(const Rows<Real>& x) const {
  double tv = 0;
  each_node(engine, variation(x, sparse), sum(tv)).apply([](Real squares, double& total) {
    total += std::sqrt(squares);
  });
  return tv;
}

template <class Real>
double Problem<Real>::seed_error(const SeedField<Real>& of, const Rows<Real>& x) const {
  double squares = 0;
  each_node(engine, read(of), read(x), sum(squares)).apply([this](auto y, auto x_i, double& total) {
    if (!y) return;
    if (!sparse) {
      total += y.miss(x_i);
      return;
    }
    const ClassRow row(x_i, sparse);
    for (const Real score : row.scores) total += square<double>(score);
    total += 1 - 2 * static_cast<double>(row.score_of(y.index()));
  });
  return std::sqrt(squares / (2 * of.count));
}

template <class Real>
void Problem<Real>::count_iteration(std::uint64_t limit) const {
  engine.context().progress({"learning", "iterations", ++summary.iterations, limit});
}

template struct SeedField<float>;
template struct SeedField<double>;
template class Problem<float>;
template class Problem<double>;

}  // namespace tvgraph
