#include "algorithms/learning/study.h"

#include "storage/store/column.h"

namespace tvgraph::learning {
namespace {

// Applied once before a gather and once after, this turns the weights into units of their mean, and no sum overflows.
float inverse_root_of_unit(const Engine& engine) {
  return static_cast<float>(1 / std::sqrt(engine.graph().mean_weight()));
}

}  // namespace

std::optional<double> FoldSeeds::next() {
  const Node node = node_++;
  const std::optional<double> label = given_.next();
  if (!label) return label;
  while (row_ < sample_.size() && sample_.nodes[row_] < node) ++row_;
  return row_ < sample_.size() && sample_.nodes[row_] == node && sample_.holds_out(fold_, row_) ? std::nullopt : label;
}

Study::Study(const Problem<float>& of)
    : problem(of),
      engine(of.engine),
      context(engine.context()),
      store(context),
      sample(of, engine.graph(), context, store),
      objective(Objective::of(sample.goal)) {}

Block Study::sampled(const Field& field, Block::Form form) {
  return store.add(form == Block::Form::kDense ? field.columns() : sample.outputs, form,
                   [&] { engine.sample(field.state(), field.columns(), sample.nodes, store.spill); });
}

Scalars<float> Study::sample_flags() const {
  auto next = sample.nodes.begin();
  return {engine, Use::kGathered, [&](Node node) {
            const bool drawn = next != sample.nodes.end() && *next == node;
            next += drawn ? 1 : 0;
            return drawn ? 1 : 0;
          }};
}

Scalars<float> Study::seed_flags(std::uint8_t fold) const {
  FoldSeeds seeds(problem.seeds, sample, fold);
  return {engine, Use::kLocal, [&](Node /*node*/) { return seeds.next() ? 1 : 0; }};
}

Field Study::seed_targets(std::uint8_t fold) const {
  FoldSeeds seeds(problem.seeds, sample, fold);
  Field targets(engine, sample.outputs);
  targets.fill([&](Node /*node*/, std::span<float> row) {
    const std::optional<double> label = seeds.next();
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = label ? static_cast<float>(-sample.usual[k]) : 0;
    if (!label) return;
    if (sample.goal == Goal::kValues) row[0] = static_cast<float>((*label - sample.centre) / sample.scale);
    for (const std::uint32_t k : seeds.classes()) row[k] += 1;
  });
  return targets;
}

const Scalars<float>& Study::degrees() {
  if (degrees_) return *degrees_;
  ColumnReader<double> column(problem.database, engine.graph().degrees);
  return degrees_.emplace(engine, Use::kLocal,
                          [&, unit = engine.graph().mean_weight()](Node node) { return column[node] / unit; });
}

const Scalars<float>& Study::neighbour_counts() {
  return counts_ ? *counts_ : counts_.emplace(problem.neighbour_counts());
}

Field Study::neighbour_mean(const Field& v) {
  const float root = inverse_root_of_unit(engine);
  Field shown(engine, v.columns(), Use::kGathered);
  each_node(engine, read(v), write(shown)).apply([root](auto from, auto to) {
    for (std::size_t k = 0; k < to.size(); ++k) to[k] = root * from[k];
  });
  Field mean(engine, v.columns());
  each_node(engine, neighbour_sum(shown), read(degrees()), write(mean)).apply([root](auto around, float d, auto row) {
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = d > 0 ? root * around[k] / d : 0;
  });
  return mean;
}

Field Study::smoothed(const Field& v, double share, int steps) {
  const float root = inverse_root_of_unit(engine);
  Field shown(engine, v.columns(), Use::kGathered);
  Field u(engine, v.columns());
  for (int step = 0; step < steps; ++step) {
    each_node(engine, read(step == 0 ? v : u), read(degrees()), write(shown))
        .apply([root](auto from, float d, auto to) {
          const float factor = root / std::sqrt(d + 1);
          for (std::size_t k = 0; k < to.size(); ++k) to[k] = factor * from[k];
        });
    each_node(engine, neighbour_sum(shown), read(shown), read(degrees()), read(v), write(u))
        .apply(
            [root, loop = 1 / root, a = static_cast<float>(share)](auto around, auto own, float d, auto v_i, auto u_i) {
              const float factor = a / std::sqrt(d + 1);
              for (std::size_t k = 0; k < u_i.size(); ++k)
                u_i[k] = factor * (root * around[k] + loop * own[k]) + (1 - a) * v_i[k];
            });
    problem.count_iteration();
  }
  return u;
}

}  // namespace tvgraph::learning
