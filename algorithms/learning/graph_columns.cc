#include "algorithms/learning/graph_columns.h"

#include <array>

#include "algorithms/numerics/components.h"
#include "storage/base/random.h"

namespace tvgraph::learning {

Field shape_of(Study& study) {
  Engine& engine = study.engine;
  Field own(engine, kDegreeColumns);
  each_node(engine, read(study.neighbour_counts()), read(study.degrees()), write(own))
      .apply([](float count, float d, auto row) {
        std::copy_n(degree_columns({count, d}).begin(), row.size(), row.begin());
      });
  const Field near = study.neighbour_mean(own);
  const Field far = study.neighbour_mean(near);
  Field shape(engine, kShapeColumns);
  each_node(engine, read(study.neighbour_counts()), read(study.degrees()), read(near), read(far), write(shape))
      .apply([](float count, float d, auto one, auto two, auto row) {
        std::copy_n(shape_columns({count, d}, one, two).begin(), row.size(), row.begin());
      });
  return shape;
}

// Random columns that the adjacency has smoothed until only its leading eigenvectors are left, nearly whitened.
Field position_of(Study& study) {
  constexpr int kSteps = 6;
  constexpr float kWhitening = 0.35F;
  Engine& engine = study.engine;
  std::vector<Field> blocks;
  std::vector<Piece> pieces;
  for (std::uint64_t block = 0; block < kBasisColumns / kBlock; ++block) {
    Field signs(engine, kBlock);
    each_node(engine, node_number(), write(signs)).apply([block](Node node, auto row) {
      const std::uint64_t bits = mix(block << 32 | node);
      for (std::size_t k = 0; k < row.size(); ++k) row[k] = (bits >> k & 1) != 0 ? 1 : -1;
    });
    pieces.push_back({study.sampled(blocks.emplace_back(study.smoothed(signs, 1, kSteps))), 0, kBlock});
  }
  Matrix rows(0, kBasisColumns);
  RowReader reader(study.store, pieces);
  std::vector<float> values(kBasisColumns);
  for (const Node node : study.sample.nodes) {
    expand(reader.next(), values);
    if (is_drawn(node, 2.0 * kSampledOthers / static_cast<double>(study.sample.size()))) rows.append_row(values);
  }
  const LinearModel axes = partial_whitening(std::move(rows), kWhitening);

  std::vector<const Field*> fields;
  fields.reserve(blocks.size());
  for (const Field& block : blocks) fields.push_back(&block);
  Field position(engine, kBasisColumns);
  each_node(engine, read_all<float>(fields), write(position)).apply([&axes](auto copy_inputs, auto row) {
    std::array<float, kBasisColumns> in{};
    copy_inputs(in.begin());
    thread_local SparseRow entries;
    entries.clear();
    append_dense(in, 0, entries);
    std::ranges::fill(row, 0.0F);
    axes.apply(entries, row.first(axes.intercept.size()));
  });
  normalise_rows(engine, {&position, 1});
  return position;
}

void normalise_rows(Engine& engine, std::span<Field> fields) {
  Scalars<float> squares(engine);
  for (const Field& field : fields) {
    each_node(engine, read(field), update(squares)).apply([](auto row, float& sum) {
      for (const float entry : row) sum += entry * entry;
    });
  }
  for (Field& field : fields) {
    each_node(engine, read(squares), update(field)).apply([](float sum, auto row) {
      const float factor = sum > 1e-12F ? 1 / std::sqrt(sum) : 0;
      for (float& entry : row) entry *= factor;
    });
  }
}

std::vector<Field> nearby_labels(Study& study, std::uint8_t fold) {
  Engine& engine = study.engine;
  const Field targets = study.seed_targets(fold);
  const Scalars<float> is_seed = study.seed_flags(fold);
  Scalars<float> inverse(engine);
  each_node(engine, read(study.neighbour_counts()), write(inverse)).apply([](float count, float& each) {
    each = 1 / std::max(count, 1.0F);
  });

  std::vector<Field> labels;
  labels.push_back(study.neighbour_mean(targets));
  labels.push_back(study.neighbour_mean(labels[0]));
  const Field near = study.neighbour_mean(is_seed);
  const Field far = study.neighbour_mean(near);
  // The chance that a walk of two steps comes back; exact where the weights are equal.
  const Field returns = study.neighbour_mean(inverse);
  each_node(engine, read(targets), read(is_seed), read(inverse), read(near), read(far), read(returns),
            update(labels[0]), update(labels[1]))
      .apply([](auto own, float seed, float each, auto near_share, auto far_share, auto back, auto one, auto two) {
        // The shares count as if there were one more seed, which has the mean label.
        const float near_total = near_share[0] + each;
        const float far_total = std::max(far_share[0] - back[0] * seed, 0.0F) + each * back[0];
        for (std::size_t k = 0; k < one.size(); ++k) {
          one[k] /= near_total;
          two[k] = far_total > 0 ? (two[k] - back[0] * own[k]) / far_total : 0;
          // What rounding leaves of the node's own label would still give it away to a tree.
          if (std::abs(two[k]) < 1e-5F) two[k] = 0;
        }
      });
  return labels;
}

Field labels_by_neighbour(Study& study, const Field& features, std::size_t labels, std::uint8_t fold) {
  Engine& engine = study.engine;
  const Field targets = study.seed_targets(fold);
  const Field around = study.neighbour_mean(targets);
  Field products(engine, features.columns() * labels);
  Field shares(engine, features.columns());
  each_node(engine, read(features), read(around), read(study.neighbour_counts()), write(products), write(shares))
      .apply([labels](auto x, auto y, float count, auto row, auto share) {
        for (std::size_t j = 0; j < x.size(); ++j) share[j] = x[j] / std::max(count, 1.0F);
        for (std::size_t i = 0; i < row.size(); ++i) row[i] = x[i / labels] * y[y.size() - labels + i % labels];
      });
  Field means = study.neighbour_mean(products);
  const Field returns = study.neighbour_mean(shares);
  each_node(engine, read(targets), read(returns), update(means)).apply([labels](auto y, auto back, auto row) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      row[i] -= back[i / labels] * y[y.size() - labels + i % labels];
      if (std::abs(row[i]) < 1e-5F) row[i] = 0;
    }
  });
  return means;
}

}  // namespace tvgraph::learning
