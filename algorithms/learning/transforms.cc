#include "algorithms/learning/transforms.h"

#include "algorithms/analysis/top_k.h"
#include "algorithms/learning/fit_encoder.h"
#include "algorithms/learning/graph_columns.h"
#include "algorithms/learning/leaks.h"
#include "storage/base/archive.h"
#include "storage/base/random.h"
#include "storage/store/column.h"

namespace tvgraph::learning {
namespace {

// An operand of a vertex program: the node's stored features.
struct StoredFeatures {
  const Inputs& inputs;
  bool wanted;

  void declare(Pass& /*pass*/) const {}
  template <std::size_t kExtent>
  auto cursor(const Batch& batch) const {
    auto reader = wanted ? std::make_unique<FeatureReader>(inputs.database, inputs.features.value()) : nullptr;
    return [reader = std::move(reader), first = batch.first, step = batch.step](std::size_t i) {
      return reader ? reader->row(static_cast<Node>(first + i * step)) : std::nullopt;
    };
  }
};

// The nodes that most others can have for a neighbour.
std::vector<Node> commonest_neighbours(const Database& database, const GraphInfo& graph, std::size_t count) {
  struct Hub {
    std::uint32_t neighbours;
    Node node;

    bool beats(const Hub& other) const {
      return std::pair(neighbours, shuffled(node)) > std::pair(other.neighbours, shuffled(other.node));
    }
  };
  TopK<Hub> hubs(count);
  ColumnReader<std::uint32_t> counts(database, graph.neighbours);
  for (Node node = 0; node < graph.nodes; ++node) {
    if (counts[node] > 1) hubs.offer({counts[node], node});
  }
  std::vector<Node> nodes;
  for (const Hub& hub : hubs.take()) nodes.push_back(hub.node);
  std::ranges::sort(nodes);
  return nodes;
}

// Of two classes, one says all.
std::size_t distinct_targets(const Sample& sample) {
  return sample.goal == Goal::kClasses && sample.outputs == 2 ? 1 : sample.outputs;
}

}  // namespace

std::size_t memory_for_relations(const Context& context, bool timed) {
  // As of a time the engine makes next to no passes.
  const std::size_t spare = context.workspace() - std::min(context.workspace(), 80 * kMiB);
  return 24 * kMiB + spare / (timed ? 3 : 4) * 2;
}

Transforms::Transforms(Study& study) : study_(study) {
  const Problem<float>& problem = study.problem;
  if (problem.reads_relations()) {
    related_.emplace(study, memory_for_relations(study.context, problem.seeds.timed()), [this] {
      require_basis();
      return encoding_ ? &*encoding_ : nullptr;
    });
  }
  std::vector<bool> left_out;
  if (problem.features) {
    schema_ = read_feature_schema(problem.database, *problem.features);
    left_out = find_leaks(problem, study.engine.graph(), schema_, study.sample, study.context);
    encode_all_but(left_out);
  }
  if (!related_) return;
  const std::vector<std::size_t> idle = related_->choose_columns(encoding_ ? &*encoding_ : nullptr, schema_);
  for (const std::size_t column : idle) left_out[column] = true;
  if (!idle.empty()) encode_all_but(left_out);
}

void Transforms::encode_all_but(const std::vector<bool>& left_out) {
  encoding_.reset();
  encoder_.reset();
  Encoder encoder = fit_encoder(study_.problem, schema_, left_out, study_.sample);
  if (!encoder.inputs.empty()) encoding_.emplace(encoder_.emplace(std::move(encoder)), schema_);
}

InputGroup::Scale Transforms::scale_of(Transform transform) {
  if (transform == Transform::kShape) return InputGroup::Scale::kEach;
  if (reads_relations(transform)) return InputGroup::Scale::kTogether;
  const bool has_own =
      transform == Transform::kInputs || transform == Transform::kNearness || transform >= Transform::kSmoothedBasis;
  return has_own ? InputGroup::Scale::kAsGiven : InputGroup::Scale::kTogether;
}

void Transforms::require_basis() {
  if (!encoder_ || std::exchange(has_basis_, true)) return;
  const std::string bytes = study_.engine.once([&] {
    fit_basis(study_.problem, schema_, study_.sample, *encoder_);
    if (study_.problem.made_from_features) fit_landmarks(study_.problem, schema_, study_.sample, *encoder_);
    return archive(*encoder_);
  });
  encoding_.reset();
  encoder_.reset();
  encoding_.emplace(encoder_.emplace(unarchive<Encoder>(bytes)), schema_);
}

std::size_t Transforms::width(Transform transform) {
  if (reads_relations(transform)) return related_ ? related_->sampled(transform, Sample::kAll).width() : 0;
  if (!study_.uses_edges() && needs_of(transform) > Needs::kOwnRow) return 0;
  // In a graph that was made from the features, the neighbours' are the node's own again.
  if (study_.problem.made_from_features && needs_of(transform) > Needs::kOwnRow &&
      transform != Transform::kNearbyLabels)
    return 0;
  if (transform == Transform::kShape) return kShapeColumns;
  if (transform == Transform::kPosition) return kBasisColumns;
  if (transform == Transform::kNearbyLabels) return 2 * study_.sample.outputs;
  if (needs_of(transform) == Needs::kThisGraph) {
    if (neighbours_.empty())
      neighbours_ = commonest_neighbours(study_.problem.database, study_.engine.graph(),
                                         kMostWeights / std::max<std::size_t>(study_.sample.outputs, 4));
    return neighbours_.size();
  }
  if (!encoder_) return 0;
  if (transform == Transform::kInputs) return encoder_->inputs.size();
  if (transform == Transform::kCells) return encoder_->cells;
  if (transform == Transform::kNearness && study_.sample.seeds > kMostSeedsForLandmarks) return 0;
  require_basis();
  if (transform == Transform::kNearness) return encoder_.value().landmarks.rows;
  if (transform == Transform::kTwoHopBasis) return encoder_.value().leading;
  const std::size_t all = encoder_.value().basis.intercept.size();
  const std::size_t labels = distinct_targets(study_.sample);
  return transform == Transform::kLabelsByNeighbour ? std::min(all, kBlock / labels) * labels : all;
}

Field Transforms::basis_block(std::size_t first, std::size_t count) {
  const LinearModel& basis = encoder_.value().basis;
  LinearModel some{Matrix(0, count), {&basis.intercept[first], &basis.intercept[first] + count}};
  for (std::size_t j = 0; j < basis.weights.rows; ++j) some.weights.append_row(basis.weights[j].subspan(first, count));
  Field block(study_.engine, count);
  each_node(study_.engine, StoredFeatures{study_.problem, true}, write(block))
      .apply([&some, &encoding = encoding_.value()](const FeatureRow& stored, auto out) {
        if (!stored) return void(std::ranges::fill(out, 0.0F));
        thread_local SparseRow row;
        encoding.inputs(stored, row);
        some.apply(row, out);
      });
  return block;
}

std::vector<Field> Transforms::compute(Transform transform, std::uint8_t fold) {
  if (transform == Transform::kNearbyLabels) return nearby_labels(study_, fold);
  std::vector<Field> fields;
  const std::size_t count = width(transform);
  if (transform == Transform::kShape) {
    fields.push_back(shape_of(study_));
  } else if (transform == Transform::kPosition) {
    fields.push_back(position_of(study_));
  } else if (transform == Transform::kLabelsByNeighbour) {
    const std::size_t labels = distinct_targets(study_.sample);
    fields.push_back(labels_by_neighbour(study_, basis_block(0, count / labels), labels, fold));
  } else if (transform == Transform::kTwoHopBasis) {
    for (const Field& block :
         std::span(columns(Transform::kNeighbourBasis, fold).fields).first(divide_up(count, kBlock)))
      fields.push_back(study_.neighbour_mean(block));
  } else {
    const bool smoothed = transform == Transform::kSmoothedBasis;
    for (std::size_t first = 0; first < count; first += kBlock) {
      const Field block = basis_block(first, std::min(kBlock, count - first));
      fields.push_back(smoothed ? study_.smoothed(block) : study_.neighbour_mean(block));
    }
    if (smoothed) normalise_rows(study_.engine, fields);
  }
  return fields;
}

Block Transforms::read_features(Transform transform) {
  const bool sparse = transform == Transform::kInputs;
  const std::size_t count = width(transform);
  return study_.store.add(count, sparse ? Block::Form::kSparse : Block::Form::kDense, [&] {
    FeatureReader reader(study_.problem.database, study_.problem.features.value());
    SparseRow row;
    std::vector<float> values(sparse ? 0 : count);
    for (const Node node : study_.sample.nodes) {
      study_.engine.poll();
      const FeatureRow stored = reader.row(node);
      const Encoding& encoding = encoding_.value();
      if (sparse) {
        encoding.inputs(stored, row);
        study_.store.put(row);
        continue;
      }
      encoding.dense(transform, stored, values);
      study_.store.put(values);
    }
  });
}

Block Transforms::read_neighbours(Transform transform) {
  const GraphInfo& info = study_.engine.graph();
  const GraphReader graph(study_.problem.database, info);
  const std::vector<Node>& nodes = study_.sample.nodes;
  ColumnReader<std::uint32_t> counts(study_.problem.database, info.neighbours);
  ColumnReader<double> degrees(study_.problem.database, info.degrees);
  return study_.store.add(width(transform), Block::Form::kSparse, [&] {
    constexpr std::size_t kMostArcs = 1 << 19;  // at once, and one row more
    for (auto next = nodes.begin(); next != nodes.end();) {
      study_.engine.poll();
      const Stripe& stripe = graph.layout().stripes[graph.layout().stripe_of(*next)];
      std::vector<std::uint32_t> places(stripe.rows);  // one more than each row's
      std::vector<SparseRow> rows;
      const auto first = next;
      for (std::size_t arcs = 0; next != nodes.end() && *next < stripe.end() && arcs < kMostArcs;
           arcs += counts[*next++]) {
        rows.emplace_back();
        places[*next - stripe.first] = static_cast<std::uint32_t>(rows.size());
      }
      graph.for_each_arc(stripe, [&](Node row, Node column, float weight) {
        if (places[row - stripe.first] == 0) return;
        const auto found = std::ranges::lower_bound(neighbours_, column);
        if (found != neighbours_.end() && *found == column)
          rows[places[row - stripe.first] - 1].push_back(
              {static_cast<std::uint32_t>(found - neighbours_.begin()), weight});
      });
      for (auto node = first; node != next; ++node) {
        SparseRow& row = rows[node - first];
        const Degree degree{static_cast<float>(counts[*node]), static_cast<float>(degrees[*node] / info.mean_weight())};
        std::ranges::sort(row, {}, &SparseEntry::column);
        for (SparseEntry& entry : row)
          entry.value = static_cast<float>(entry.value / degrees[*node]) * degree.row_factor(transform);
        study_.store.put(row);
      }
    }
  });
}

const Transforms::Columns& Transforms::columns(Transform transform, std::uint8_t fold) {
  const Needs needs = needs_of(transform);
  const std::pair key(transform, needs == Needs::kSeeds ? fold : Sample::kAll);
  if (const auto found = columns_.find(key); found != columns_.end()) return found->second;
  Columns made;
  if (reads_relations(transform)) {
    made.blocks = related_.value().sampled(transform, fold).sampled;
  } else if (needs == Needs::kOwnRow || needs == Needs::kThisGraph) {
    made.blocks = {needs == Needs::kOwnRow ? read_features(transform) : read_neighbours(transform)};
  } else {
    made.fields = compute(transform, fold);
    for (const Field& field : made.fields) made.blocks.push_back(study_.sampled(field));
    if (key.second != Sample::kAll) made.fields.clear();
  }
  return columns_[key] = std::move(made);
}

std::vector<Piece> Transforms::pieces(std::span<const Slice> slices, std::uint8_t fold) {
  std::vector<Piece> all;
  for (const Slice& slice : slices) {
    std::size_t start = 0;
    for (const Block& block : columns(slice.transform, fold).blocks) {
      const std::size_t first = std::max<std::size_t>(start, slice.first);
      const std::size_t end = std::min<std::size_t>(start + block.columns, slice.first + slice.count);
      if (first < end) all.push_back({block, first - start, end - first});
      start += block.columns;
    }
  }
  return all;
}

Field Transforms::apply_to_neighbours(const LinearModel& model, Transform transform) {
  Field weights(study_.engine, model.weights.columns);
  std::size_t next = 0;
  weights.fill([&](Node node, std::span<float> row) {
    const bool known = next < neighbours_.size() && neighbours_[next] == node;
    known ? void(std::ranges::copy(model.weights[next++], row.begin())) : void(std::ranges::fill(row, 0.0F));
  });
  Field scores = study_.neighbour_mean(weights);
  each_node(study_.engine, read(study_.neighbour_counts()), read(study_.degrees()), update(scores))
      .apply([&bias = model.intercept, transform](float count, float d, auto row) {
        const float factor = Degree{count, d}.row_factor(transform);
        for (std::size_t k = 0; k < row.size(); ++k) row[k] = factor * row[k] + bias[k];
      });
  return scores;
}

Field Transforms::apply(const Member& member, std::uint8_t fold) {
  if (member.needs() == Needs::kThisGraph)
    return apply_to_neighbours(member.linear.value(), member.slices[0].transform);
  std::vector<const Field*> fields;
  std::array<std::pair<std::size_t, std::size_t>, kTransforms> places{};  // of each transform among their columns
  std::size_t total = 0;
  bool reads_features = false;
  // Relations give a row of their own: all the aggregates, if any are read, and then the paths' columns.
  RelatedColumns::Operand related{this->related()};
  std::size_t related_total = 0;
  if (const auto slice = std::ranges::find_if(member.slices, reads_aggregates, &Slice::transform);
      slice != member.slices.end()) {
    related.blocks = related_.value().everywhere(slice->transform);
    related_total = related.blocks[0].columns;
  }
  for (const Slice& slice : member.slices) {
    if (reads_relations(slice.transform) && !reads_aggregates(slice.transform)) {
      for (const Block& block : related_.value().everywhere(slice.transform)) related.blocks.push_back(block);
      places.at(static_cast<std::size_t>(slice.transform)) = {std::exchange(related_total, related_total + slice.count),
                                                              slice.count};
    }
    if (reads_relations(slice.transform)) continue;
    reads_features |= needs_of(slice.transform) == Needs::kOwnRow;
    const std::size_t start = total;
    for (const Field& field : columns(slice.transform, fold).fields) {
      if (total - start >= slice.first + slice.count) break;
      total += fields.emplace_back(&field)->columns();
    }
    places.at(static_cast<std::size_t>(slice.transform)) = {start, total - start};
  }
  Field scores(study_.engine, study_.sample.outputs);
  each_node(study_.engine, read_all<float>(fields), StoredFeatures{study_.problem, reads_features}, related,
            write(scores))
      .apply([&, encoding = encoding_ ? &*encoding_ : nullptr](auto copy_inputs, const FeatureRow& stored,
                                                               std::optional<std::span<const float>> related_row,
                                                               auto out) {
        if (!related_row) return void(std::ranges::fill(out, 0.0F));
        thread_local std::vector<float> values;
        thread_local SparseRow row;
        values.resize(total);
        copy_inputs(values.begin());
        NodeColumns node{.encoding = encoding,
                         .features = stored,
                         .aggregates = related_ ? &related_->aggregates() : nullptr,
                         .aggregated = *related_row};
        for (std::size_t t = 0; t < kTransforms; ++t) {
          const std::span<const float> from = reads_relations(static_cast<Transform>(t)) ? *related_row : values;
          node.dense.at(t) = from.subspan(places.at(t).first, places.at(t).second);
        }
        node.assemble(member.slices, row);
        member.score(row, out);
      });
  return scores;
}

}  // namespace tvgraph::learning
