#include "algorithms/prediction/predictor.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "algorithms/engine/executor.h"
#include "algorithms/numerics/rows.h"
#include "algorithms/prediction/model_checks.h"
#include "algorithms/prediction/origin.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

// Calls work(index, features) on all threads.
void for_each_row(const GraphView& view, std::span<const Node> nodes, bool wanted, const Context& context,
                  const std::function<void(std::size_t, const FeatureRow&)>& work) {
  constexpr std::size_t kRowsOfATask = 256;
  context.parallel_for(divide_up(nodes.size(), kRowsOfATask), [&](std::size_t task) {
    const FlushSubnormals flush;
    context.throw_if_cancelled();
    GraphView::Reader reader(view);
    for (std::size_t i = task * kRowsOfATask; i < std::min(nodes.size(), (task + 1) * kRowsOfATask); ++i)
      work(i, wanted ? reader.features(nodes[i]) : std::nullopt);
  });
}

}  // namespace

FeatureSchema schema_of(const Model& model) {
  FeatureSchema schema;
  if (!model.encoder) return schema;
  // Numbers come first, as they do in a store.
  for (const bool scalars : {true, false}) {
    for (const Encoder::Column& column : model.encoder->columns) {
      if ((column.kind <= FeatureColumn::Kind::kDates) == scalars)
        schema.columns[schema.add(column.name, column.kind)].matrix_columns = column.matrix_columns;
    }
  }
  schema.readings = model.encoder->readings;
  return schema;
}

Predictor::Predictor(const LoadedModel& loaded, const GraphView& view, const ResultInfo* result, const Context& context)
    : model_(loaded.model),
      view_(view),
      context_(context),
      outputs_(model_.outputs()),
      memory_(context.workspace() / 16),
      labels_(loaded.labels),
      aggregator_{view.relations(), labels_, context, context.workspace() / 4,
                  [&context] { context.throw_if_cancelled(); }},
      latest_(std::max(view.relations().relations().last_time(), result != nullptr ? result->as_of.value : kAlways)),
      drift_(model_.fitted_to, view.schema()) {
  check_relations(model_, aggregator_);
  if (result != nullptr) result_.emplace(view.store()->database(), *result);
  if (model_.encoder) check_columns(encoding_.emplace(*model_.encoder, view.schema()), view, context);
  for (const Member& member : model_.models) {
    if (member.needs() == Needs::kThisGraph) by_neighbour_.push_back(&member.linear.value());
    for (const auto& [transform, first, count] : member.slices) {
      if (needs_of(transform) != Needs::kNeighbourhood) continue;
      one_hop_ =
          std::max<std::size_t>(one_hop_.value_or(0), transform == Transform::kNeighbourBasis ? first + count : 0);
      if (transform != Transform::kNeighbourBasis)
        two_hops_ =
            std::max<std::size_t>(two_hops_.value_or(0), transform == Transform::kTwoHopBasis ? first + count : 0);
    }
  }
}

Degree Predictor::degree_of(GraphView::Links links) const {
  return {static_cast<float>(links.neighbours), static_cast<float>(links.weight / model_.unit_weight)};
}

// The columns of the degree, and then that many of the basis.
Matrix Predictor::own_columns(std::span<const Node> nodes, std::size_t basis) const {
  Matrix rows(nodes.size(), kDegreeColumns + basis);
  GraphView::Reader reader(view_);
  for (std::size_t i = 0; i < nodes.size(); ++i)
    std::ranges::copy(degree_columns(degree_of(reader.links(nodes[i]))), rows[i].begin());
  if (basis == 0) return rows;
  for_each_row(view_, nodes, true, context_, [&](std::size_t i, const FeatureRow& features) {
    encoding_.value().basis(features, rows[i].subspan(kDegreeColumns));
  });
  return rows;
}

// Their means one hop away, and then two hops away.
Matrix Predictor::hop_columns(std::span<const Node> nodes) const {
  if (!one_hop_) return {nodes.size(), 0};
  const std::size_t near = kDegreeColumns + *one_hop_;
  const std::size_t far = two_hops_ ? kDegreeColumns + *two_hops_ : 0;
  const auto at_one_hop = [&](std::span<const Node> neighbours) {
    Matrix own = own_columns(neighbours, near - kDegreeColumns);
    if (far == 0) return own;
    const Matrix beyond = neighbour_means(
        view_, neighbours, far, [&](std::span<const Node> next) { return own_columns(next, far - kDegreeColumns); },
        memory_);
    Matrix both(neighbours.size(), near + far);
    for (std::size_t i = 0; i < both.rows; ++i)
      std::ranges::copy(beyond[i], std::ranges::copy(own[i], both[i].begin()).out);
    return both;
  };
  return neighbour_means(view_, nodes, near + far, at_one_hop, memory_);
}

// The mean over the neighbours of the weights that each has in each member of by_neighbour_.
Matrix Predictor::neighbour_weights(std::span<const Node> nodes) const {
  const std::size_t columns = by_neighbour_.size() * outputs_;
  if (columns == 0) return {nodes.size(), 0};
  const auto weights_of = [&](std::span<const Node> neighbours) {
    Matrix rows(neighbours.size(), columns);
    for (std::size_t i = 0; i < rows.rows; ++i) {
      const auto found = std::ranges::lower_bound(model_.neighbours, neighbours[i]);
      if (found == model_.neighbours.end() || *found != neighbours[i]) continue;
      auto out = rows[i].begin();
      for (const LinearModel* linear : by_neighbour_)
        out = std::ranges::copy(linear->weights[found - model_.neighbours.begin()], out).out;
    }
    return rows;
  };
  return neighbour_means(view_, nodes, columns, weights_of, memory_);
}

void Predictor::score_node(const FeatureRow& features, const Surroundings& around, std::size_t i, std::span<float> out,
                           const std::function<void(const Working&)>& inspect) const {
  const Degree degree = around.degrees[i];
  const std::span<const float> hops = around.hops[i];
  const std::span<const float> vote = around.votes[i];
  std::span<const float> weights = around.weights[i];
  const float voting = vote.empty() ? 0 : vote.back();
  const bool linked = model_.vote.counts ? voting > 0 : model_.linked.has_value();
  // With edges alone, a result leaves a node unreached that no label can get to.
  const bool described = features || !model_.vote.counts || (degree.neighbours > 0 && (model_.encoder || !result_));
  if (!linked && !(model_.alone && described)) return;
  const Stack& stack = linked ? model_.linked.value() : model_.alone.value();
  NodeColumns node{.encoding = encoding_ ? &*encoding_ : nullptr,
                   .features = features,
                   .aggregates = &model_.aggregates,
                   .aggregated = around.aggregated[i]};
  std::array<float, kShapeColumns> shape{};
  const auto set = [&](Transform transform, std::span<const float> values) {
    node.dense.at(static_cast<std::size_t>(transform)) = values;
  };
  if (one_hop_) set(Transform::kNeighbourBasis, hops.subspan(kDegreeColumns, *one_hop_));
  if (two_hops_) {
    const std::span<const float> far = hops.last(kDegreeColumns + *two_hops_);
    set(Transform::kTwoHopBasis, far.subspan(kDegreeColumns));
    shape = shape_columns(degree, hops, far);
    set(Transform::kShape, shape);
  }
  thread_local std::vector<float> scores;
  thread_local SparseRow row;
  scores.assign(stack.weights.size() * outputs_, 0);
  for (std::size_t m = 0; m < model_.models.size(); ++m) {
    const Member& member = model_.models[m];
    const std::span<float> own = std::span(scores).subspan(m * outputs_, outputs_);
    if (member.needs() == Needs::kThisGraph) {
      const float factor = degree.row_factor(member.slices[0].transform);
      for (std::size_t k = 0; k < outputs_; ++k) own[k] = factor * weights[k] + member.linear.value().intercept[k];
      weights = weights.subspan(outputs_);
    } else if (stack.weights[m] != 0) {
      node.assemble(member.slices, row);
      member.score(row, own);
    }
    member.scaler.apply(own);
  }
  const Objective& objective = Objective::of(model_.goal);
  const std::span<float> prediction = out.first(outputs_);
  if (voting > 0) {
    for (std::size_t k = 0; k < outputs_; ++k) prediction[k] = vote[k] / voting;
    model_.vote.score(objective, prediction, voting * degree.neighbours,
                      std::span(scores).last(model_.vote.rows() * outputs_));
  }
  if (inspect) inspect({node, stack, scores, degree});
  stack.combine(scores, prediction);
  objective.link(prediction);
  out.back() = 1;
  if (!std::ranges::all_of(prediction, [](float entry) { return std::isfinite(entry); })) std::ranges::fill(out, 0.0F);
}

Matrix Predictor::score(std::span<const Node> nodes, std::span<const double> times, int depth, const Inspect* inspect) {
  // All at once, so that a hub's rows are read once.
  Spill aggregated(context_.temp_dir());
  if (!model_.aggregates.all.empty()) {
    Spill questions(context_.temp_dir());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      questions.put(Question{.node = nodes[i], .time = times.empty() ? latest_ : times[i]});
    aggregator_.answer(model_.aggregates.all, questions, aggregated);
  }
  Matrix all(0, outputs_ + 1);
  const std::size_t row_bytes =
      4 * model_.aggregates.all.size() +
      12 * (2 * kDegreeColumns + one_hop_.value_or(0) + two_hops_.value_or(0) + (by_neighbour_.size() + 2) * outputs_);
  for (const std::size_t most = std::max<std::size_t>(memory_ / row_bytes, 1); !nodes.empty();) {
    const std::span<const Node> some = nodes.first(std::min(most, nodes.size()));
    nodes = nodes.subspan(some.size());
    const auto voters = [&](std::span<const Node> neighbours) { return stored_or_scored(neighbours, depth); };
    Surroundings around{.hops = hop_columns(some),
                        .weights = neighbour_weights(some),
                        .votes = model_.linked && model_.vote.counts && result_
                                     ? neighbour_means(view_, some, outputs_ + 1, voters, memory_)
                                     : Matrix(some.size(), 0),
                        .aggregated = Matrix(some.size(), model_.aggregates.all.size())};
    if (std::vector<float>& values = around.aggregated.values; !values.empty())
      aggregated.read(all.rows * around.aggregated.columns * sizeof(float), values.data(),
                      values.size() * sizeof(float));
    GraphView::Reader reader(view_);
    for (const Node node : some) around.degrees.push_back(degree_of(reader.links(node)));
    Matrix scores(some.size(), outputs_ + 1);
    for (std::size_t i = 0; inspect != nullptr && i < some.size(); ++i)
      score_node(reader.features(some[i]), around, i, scores[i],
                 [&](const Working& working) { (*inspect)(all.rows + i, working); });
    if (inspect == nullptr) {
      for_each_row(view_, some, encoding_.has_value(), context_,
                   [&](std::size_t i, const FeatureRow& features) { score_node(features, around, i, scores[i]); });
    }
    for (std::size_t i = 0; i < scores.rows; ++i) all.append_row(scores[i]);
  }
  return all;
}

Matrix Predictor::stored_or_scored(std::span<const Node> nodes, int depth) {
  Matrix rows(nodes.size(), outputs_ + 1);
  std::vector<Node> unscored;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const ResultRow stored = result_.value().row(nodes[i]);
    if (!stored.labelled()) {
      unscored.push_back(nodes[i]);
      continue;
    }
    rows[i].back() = 1;
    if (model_.goal == Goal::kValues) {
      rows[i][0] = static_cast<float>((stored.value - model_.centre) / model_.scale);
    } else if (model_.goal == Goal::kClasses && stored.seed()) {
      rows[i][stored.label] = 1;
    } else {
      std::ranges::copy(stored.scores, rows[i].begin());
    }
  }
  if (depth == 0 || unscored.empty()) return rows;
  const Matrix scored = score(unscored, {}, depth - 1);
  for (std::size_t i = 0, next = 0; i < nodes.size(); ++i) {
    if (rows[i].back() == 0) std::ranges::copy(scored[next++], rows[i].begin());
  }
  return rows;
}

// A node has changed if it is new, or has other edges or features, or a neighbour has other features.
std::vector<bool> Predictor::find_changed(std::span<const Node> nodes) const {
  std::vector<bool> changed(nodes.size(), true);
  if (!result_ || model_.timed) return changed;
  const Store& store = *view_.store();
  const ResultInfo& info = result_->info();
  // A new row may change the aggregates of nodes that have no new edge.
  const std::optional<Relations>& relations = store.catalog().relations;
  if (relations && (relations->has_schema() || relations->times != TimeKind::kNone) && !model_.aggregates.all.empty() &&
      (view_.shows_relations() || relations->fingerprint != info.origin.relations))
    return changed;
  ColumnReader<double> degrees(store.database(), info.origin.degrees);
  GraphView::Reader reader(view_);
  for (std::size_t i = 0; i < nodes.size() && nodes[i] < info.nodes; ++i) {
    const double then = degrees[nodes[i]];
    changed[i] = std::abs(reader.links(nodes[i]).weight - then) > 1e-12 * then;  // beyond what the order of a sum does
  }
  if (info.origin.row_hashes.files == 0 ||
      (!view_.shows_features() && view_.stored_features().value().fingerprint == info.origin.features))
    return changed;
  const auto has_other_features = [&](std::span<const Node> some) {
    Matrix flags(some.size(), 1);
    ColumnReader<std::uint32_t> hashes(store.database(), info.origin.row_hashes);
    GraphView::Reader rows(view_);
    for (std::size_t i = 0; i < some.size() && some[i] < info.nodes; ++i)
      flags.values[i] = hashes[some[i]] != hash_of_row(rows.encoded_features(some[i])) ? 1 : 0;
    return flags;
  };
  const Matrix own = has_other_features(nodes);
  const Matrix around = neighbour_means(view_, nodes, 1, has_other_features, memory_);
  for (std::size_t i = 0; i < nodes.size(); ++i) changed[i] = changed[i] || own.values[i] + around.values[i] > 0;
  return changed;
}

void Predictor::count_early_questions(std::span<const Node> nodes, std::span<const double> times) {
  const RelationView& relations = view_.relations();
  const std::optional<std::size_t> table = relations.relations().find(model_.table);
  if (times.empty() || !table || !relations.relations().all[*table].timed) return;
  const std::unique_ptr<EventCursor> rows = relations.open({*table, 0});
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    rows->seek(nodes[i]);
    if (Event row; rows->next(row) && row.time > times[i] && early_++ == 0)
      first_early_ = fmt::format("{} is asked about as of {}, and its row is from {}", quote(view_.id(nodes[i])),
                                 spelled({times[i], model_.times}), spelled({row.time, model_.times}));
  }
}

void Predictor::warn_of_strange_rows() {
  if (std::exchange(warned_, true)) return;
  drift_.warn(context_);
  tvgraph::warn_of_strange_rows(model_, view_.relations(), context_);
  if (early_ > 0)
    context_.warn(
        fmt::format("{} from before the node's own row: {}", counted(early_, "score is", "scores are"), first_early_));
}

void Predictor::predict(std::span<const Node> nodes, std::span<const double> times, const Consume& consume) {
  const std::vector<bool> changed = find_changed(nodes);
  std::vector<Node> anew;
  std::vector<double> their_times;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const ResultRow stored = result_ ? result_->row(nodes[i]) : ResultRow();
    if (!view_.is_of_table(nodes[i])) {
      consume(i, {.status = NodeStatus::kOtherTable});
    } else if (stored.seed() || (!changed[i] && stored.labelled())) {
      consume(i, stored);
    } else {
      anew.push_back(nodes[i]);
      places.push_back(i);
      if (!times.empty()) their_times.push_back(times[i]);
    }
  }
  GraphView::Reader reader(view_);
  for (std::size_t i = 0; i < anew.size() && !model_.fitted_to.empty(); ++i) {
    if (const FeatureRow row = reader.features(anew[i])) drift_.observe(*row);
  }
  count_early_questions(anew, their_times);
  const Matrix scores = score(anew, their_times, kDepth);
  for (std::size_t i = 0; i < anew.size(); ++i) {
    const std::span<const float> prediction = scores[i].first(outputs_);
    ResultRow row{.status = scores[i].back() > 0 ? NodeStatus::kLearned : NodeStatus::kUnreached};
    if (model_.goal == Goal::kValues) {
      row.value = std::clamp(model_.centre + model_.scale * prediction[0], model_.lowest, model_.highest);
    } else {
      row.label = static_cast<std::uint16_t>(largest(prediction));
      row.scores = prediction;
      row.may_have_none = model_.may_have_none;
    }
    consume(places[i], row);
  }
}

}  // namespace tvgraph
