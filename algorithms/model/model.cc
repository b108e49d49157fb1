#include "algorithms/model/model.h"

#include <algorithm>

namespace tvgraph {
namespace {

// Of a transform that a kept model may read.
std::optional<std::size_t> width_of(const Model& model, Transform transform) {
  if (transform == Transform::kShape) return kShapeColumns;
  if (reads_aggregates(transform)) return model.aggregates.of(transform).size();
  if (needs_of(transform) == Needs::kThisGraph) return model.neighbours.size();
  if (needs_of(transform) > Needs::kThisGraph || !model.encoder) return std::nullopt;
  if (transform == Transform::kInputs) return model.encoder->inputs.size();
  if (transform == Transform::kCells) return model.encoder->cells;
  if (transform == Transform::kNearness) return model.encoder->landmarks.rows;
  return transform == Transform::kTwoHopBasis ? model.encoder->leading : model.encoder->basis.intercept.size();
}

bool is_sound(const Model& model, const Member& member) {
  std::size_t inputs = 0;
  for (const Slice& slice : member.slices) {
    const std::optional<std::size_t> width = width_of(model, slice.transform);
    const bool sparse = slice.transform == Transform::kInputs || needs_of(slice.transform) == Needs::kThisGraph;
    if (!width || std::size_t{slice.first} + slice.count > *width) return false;
    if (sparse && (slice.count != *width || !member.linear)) return false;
    inputs += slice.count;
  }
  return (member.needs() != Needs::kThisGraph || member.slices.size() == 1) && member.slices.size() <= kTransforms &&
         (member.linear ? member.linear->has_shape(inputs, model.outputs()) && member.means.size() == inputs
                        : member.forest.has_shape(inputs, model.outputs())) &&
         member.scaler.centre.size() == model.outputs() && member.scaler.factor.size() == model.outputs();
}

}  // namespace

void NodeColumns::assemble(std::span<const Slice> slices, SparseRow& row) const {
  thread_local std::vector<float> own;
  thread_local SparseRow inputs;
  row.clear();
  std::uint32_t first = 0;
  for (const Slice& slice : slices) {
    std::span<const float> values = dense.at(static_cast<std::size_t>(slice.transform));
    if (slice.transform == Transform::kInputs) {
      encoding->inputs(features, inputs);
      for (const SparseEntry& entry : inputs) row.push_back({first + entry.column, entry.value});
    } else {
      if (needs_of(slice.transform) == Needs::kOwnRow) {
        own.resize(slice.transform == Transform::kCells ? encoding->encoder().cells : slice.first + slice.count);
        encoding->dense(slice.transform, features, own);
        values = own;
      } else if (reads_aggregates(slice.transform)) {
        own.resize(slice.first + slice.count);
        aggregates->encode(slice.transform, aggregated, own);
        values = own;
      }
      append_dense(values.subspan(slice.first, slice.count), first, row);
    }
    first += slice.count;
  }
}

void Scaler::apply(std::span<float> scores) const {
  for (std::size_t k = 0; k < scores.size(); ++k) scores[k] = factor[k] * (scores[k] - centre[k]);
}

std::size_t Member::inputs() const {
  std::size_t count = 0;
  for (const Slice& slice : slices) count += slice.count;
  return count;
}

Needs Member::needs() const {
  Needs most = Needs::kOwnRow;
  for (const Slice& slice : slices) most = std::max(most, needs_of(slice.transform));
  return most;
}

void Member::score(std::span<const SparseEntry> row, std::span<float> out) const {
  if (linear) return linear->apply(row, out);
  std::ranges::fill(out, 0.0F);
  forest.add_to(row, out);
}

void Stack::combine(std::span<const float> scores, std::span<float> margins) const {
  std::ranges::copy(bias, margins.begin());
  for (std::size_t m = 0; m < weights.size(); ++m) {
    for (std::size_t k = 0; weights[m] != 0 && k < margins.size(); ++k)
      margins[k] += weights[m] * scores[m * margins.size() + k];
  }
}

void NeighbourVote::score(const Objective& objective, std::span<const float> mean, float voters,
                          std::span<float> out) const {
  const std::size_t outputs = mean.size();
  const float trust = std::log1p(voters);
  for (std::size_t k = 0; k < outputs; ++k) {
    out[k] = objective.margin_of(mean[k]);
    out[outputs + k] = mean[k];
    out[2 * outputs + k] = trust * mean[k];
  }
  if (!compatibility) return;
  thread_local SparseRow row;
  row.clear();
  append_dense(mean, 0, row);
  compatibility->apply(row, out.subspan(3 * outputs, outputs));
}

Model Model::of_neighbours(std::vector<std::string> classes, double lowest, double highest) {
  Model model{.goal = classes.empty() ? Goal::kValues : Goal::kClasses,
              .classes = std::move(classes),
              .left_out = {"diffusion"}};
  if (model.goal == Goal::kValues) {
    model.centre = model.lowest = lowest;
    model.highest = highest;
    model.scale = highest > lowest ? highest - lowest : 1;
  }
  Stack& stack =
      model.linked.emplace(Stack{std::vector<float>(model.vote.rows()), std::vector<float>(model.outputs())});
  stack.weights[0] = 1;
  return model;
}

bool Model::is_sound() const {
  const auto fits = [&](const std::optional<Stack>& stack, std::size_t weights) {
    return !stack || (stack->weights.size() == weights && stack->bias.size() == outputs());
  };
  return goal <= Goal::kRanking && (goal == Goal::kValues) == classes.empty() && classes.size() <= UINT16_MAX &&
         label_type <= ValueType::kUnsigned && lowest <= highest && scale > 0 && unit_weight > 0 &&
         (!encoder || encoder->is_sound()) && std::ranges::is_sorted(neighbours) && aggregates.is_sound(outputs()) &&
         std::ranges::all_of(fitted_to, &ColumnSummary::is_sound) && times <= TimeKind::kNumbers &&
         std::ranges::all_of(models, [&](const Member& member) { return tvgraph::is_sound(*this, member); }) &&
         (!vote.compatibility || vote.compatibility->has_shape(outputs(), outputs())) && fits(alone, models.size()) &&
         fits(linked, models.size() + vote.rows());
}

void Model::prune() {
  for (std::size_t m = models.size(); m-- > 0;) {
    if ((alone && alone->weights[m] != 0) || (linked && linked->weights[m] != 0)) continue;
    const auto place = static_cast<std::ptrdiff_t>(m);
    models.erase(models.begin() + place);
    if (alone) alone->weights.erase(alone->weights.begin() + place);
    if (linked) linked->weights.erase(linked->weights.begin() + place);
  }
  bool reads_features = false;
  bool reads_landmarks = false;
  bool reads_rows = false;
  bool reads_labels = false;
  std::uint32_t basis = 0;
  for (const Member& member : models) {
    for (const Slice& slice : member.slices) {
      reads_features |= needs_of(slice.transform) == Needs::kOwnRow || reads_basis(slice.transform);
      reads_rows |= needs_of(slice.transform) == Needs::kRelatedRows;
      reads_labels |= needs_of(slice.transform) == Needs::kKnownLabels;
      reads_landmarks |= slice.transform == Transform::kNearness;
      if (reads_basis(slice.transform)) basis = std::max(basis, slice.first + slice.count);
    }
  }
  if (std::ranges::count(models, Needs::kThisGraph, &Member::needs) == 0) neighbours.clear();
  std::erase_if(aggregates.all,
                [&](const Aggregate& each) { return !(each.reads_labels() ? reads_labels : reads_rows); });
  if (!reads_features) encoder.reset();
  if (!encoder) return;
  if (reads_landmarks) return;  // which take the whole basis
  encoder->landmarks = {};
  Matrix kept(0, basis);
  for (std::size_t j = 0; j < encoder->inputs.size(); ++j) kept.append_row(encoder->basis.weights[j].first(basis));
  encoder->basis.weights = std::move(kept);
  encoder->basis.intercept.resize(basis);
  encoder->leading = std::min(encoder->leading, basis);
}

Model Model::portable() const {
  Model part = *this;
  part.linked.reset();
  part.vote.compatibility.reset();
  part.prune();
  return part;
}

}  // namespace tvgraph
