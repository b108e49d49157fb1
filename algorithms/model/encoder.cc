#include "algorithms/model/encoder.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "algorithms/model/forest.h"

namespace tvgraph {
namespace {

using Kind = FeatureColumn::Kind;

constexpr std::size_t kFirstIndices = 1 << 17;
constexpr double kFarthest = 6;  // deviations, so that one outlier cannot decide a fit

// Where each of the encoder's columns is in the store.
class Places {
 public:
  Places(const Encoder& encoder, const FeatureSchema& schema) {
    std::map<std::string_view, const FeatureColumn*> by_name;
    for (const FeatureColumn& column : schema.columns) by_name[column.name] = &column;
    for (const Encoder::Column& column : encoder.columns) {
      const auto found = by_name.find(column.name);
      const bool alike = found != by_name.end() && (found->second->kind == column.kind ||
                                                    std::max(found->second->kind, column.kind) <= Kind::kFlags);
      stored.push_back(alike ? found->second : nullptr);
      std::map<std::string_view, std::uint32_t>& indices = categories_.emplace_back();
      for (std::uint32_t i = 0; alike && i < found->second->categories.size(); ++i)
        indices[found->second->categories[i]] = i;
    }
  }

  std::optional<std::uint32_t> index_of(const Encoder& encoder, const Encoder::Input& input) const {
    const FeatureColumn* column = stored[input.column];
    if (column == nullptr || input.offset >= column->width()) return std::nullopt;
    if (column->kind != Kind::kCategories) return column->first + input.offset;
    const auto found = categories_[input.column].find(encoder.columns[input.column].categories[input.offset]);
    return found == categories_[input.column].end() ? std::nullopt : std::optional(column->first + found->second);
  }

  std::vector<const FeatureColumn*> stored;

 private:
  std::vector<std::map<std::string_view, std::uint32_t>> categories_;
};

}  // namespace

float Encoder::Input::standardised(float value) const {
  if (std::isnan(value) || factor == 0) return 0;
  const double linear = unit > 0 ? std::asinh(double{value} / unit) : value;
  return static_cast<float>(std::clamp((linear - centre) * factor, -kFarthest, kFarthest));
}

std::string Encoder::name_of_cell(std::size_t cell) const {
  const auto input = std::ranges::find(inputs, cell + 1, &Input::cell);
  return input == inputs.end() ? "features" : columns[input->column].name;
}

std::string Encoder::name_of_basis(std::size_t column) const {
  for (std::size_t j = 0; column < plain && j < inputs.size(); ++j) {
    if (basis.weights[j][column] != 0) return name_of_input(j);
  }
  return "features";
}

bool Encoder::has_words_alone() const {
  return std::ranges::all_of(columns, [](const Column& column) { return column.kind == Kind::kText; });
}

std::vector<bool> Encoder::categorical_cells() const {
  std::vector<bool> categorical(cells);
  for (const Input& input : inputs) {
    if (input.cell > 0 && input.code > 0) categorical[input.cell - 1] = true;
  }
  return categorical;
}

bool Encoder::is_sound() const {
  const auto fits = [&](const Input& input) {
    return input.column < columns.size() && input.cell <= cells && input.code < Forest::kCodes &&
           (columns[input.column].kind != Kind::kCategories || input.offset < columns[input.column].categories.size());
  };
  const auto is_known = [&](const Column& column) {
    return column.kind == Kind::kMatrix ? columns.size() == 1 : column.kind <= Kind::kTags;
  };
  return !inputs.empty() && std::ranges::all_of(inputs, fits) && std::ranges::all_of(columns, is_known) &&
         std::ranges::all_of(readings, &ColumnReading::is_sound) && cells <= inputs.size() &&
         leading <= basis.intercept.size() && basis.has_shape(inputs.size(), basis.intercept.size()) &&
         landmarks.rows <= UINT16_MAX && landmarks.columns <= basis.intercept.size() &&
         landmarks.values.size() == landmarks.rows * landmarks.columns;
}

Encoding::Encoding(const Encoder& encoder, const FeatureSchema& schema)
    : encoder_(encoder), no_cells_(encoder.cells), unbound_cells_(encoder.cells) {
  const Places places(encoder, schema);
  for (std::size_t c = 0; c < encoder.columns.size(); ++c) {
    if (places.stored[c] == nullptr) missing_columns_.push_back(encoder.columns[c].name);
  }
  const auto measured = std::ranges::count(encoder.inputs, true, &Encoder::Input::measured);
  measured_factor_ = 1 / std::sqrt(std::max(static_cast<float>(measured), 1.0F));
  for (std::uint32_t j = 0; j < encoder.inputs.size(); ++j) {
    const Encoder::Input& input = encoder.inputs[j];
    const std::optional<std::uint32_t> index = places.index_of(encoder, input);
    if (index) bind(*index, j);
    of_zero_.push_back(input.measured ? input.standardised(0) : 0);
    if (!input.measured) continue;
    no_inputs_.push_back({j, -of_zero_[j] * measured_factor_});
    if (!index) unbound_inputs_.push_back(no_inputs_.back());
    if (input.cell == 0) continue;
    no_cells_[input.cell - 1] = Forest::kMissing;
    if (!index) unbound_cells_[input.cell - 1] = Forest::kMissing;
  }
}

void Encoding::bind(std::uint32_t index, std::uint32_t input) {
  if (index < kFirstIndices && index >= first_inputs_.size()) first_inputs_.resize(index + 1, kNone);
  (index < kFirstIndices ? first_inputs_[index] : later_inputs_[index]) = input;
}

std::uint32_t Encoding::input_of(std::uint32_t index) const {
  if (index < first_inputs_.size()) return first_inputs_[index];
  const auto found = later_inputs_.find(index);
  return found == later_inputs_.end() ? kNone : found->second;
}

void Encoding::inputs(const FeatureRow& stored, SparseRow& row) const {
  row = stored ? unbound_inputs_ : no_inputs_;
  double squares = 0;
  for (const FeatureEntry& entry : stored.value_or(std::span<const FeatureEntry>())) {
    const std::uint32_t j = input_of(entry.index);
    if (j == kNone) continue;
    const Encoder::Input& input = encoder_.inputs[j];
    if (input.measured) {
      row.push_back({j, (input.standardised(entry.value) - of_zero_[j]) * measured_factor_});
    } else if (!std::isnan(entry.value)) {
      // A word's tenth use says less than its first.
      const float size = std::abs(entry.value);
      row.push_back({j, std::copysign(size > 1 ? 1 + std::log(size) : size, entry.value) * input.factor});
      squares += double{row.back().value} * row.back().value;
    }
  }
  if (squares < 1e-60) return;
  const auto factor = static_cast<float>(1 / std::sqrt(squares));
  for (SparseEntry& entry : row) entry.value *= encoder_.inputs[entry.column].measured ? 1 : factor;
}

void Encoding::cells(const FeatureRow& stored, std::span<float> out) const {
  std::ranges::copy(stored ? unbound_cells_ : no_cells_, out.begin());
  for (const FeatureEntry& entry : stored.value_or(std::span<const FeatureEntry>())) {
    const std::uint32_t j = input_of(entry.index);
    if (j == kNone || encoder_.inputs[j].cell == 0) continue;
    const Encoder::Input& input = encoder_.inputs[j];
    out[input.cell - 1] = input.code > 0 ? static_cast<float>(input.code) : Forest::cell_of(entry.value);
  }
}

void Encoding::basis(const FeatureRow& stored, std::span<float> out) const {
  if (!stored) return void(std::ranges::fill(out, 0.0F));
  thread_local SparseRow row;
  inputs(stored, row);
  encoder_.basis.apply(row, out);
}

std::optional<double> Encoding::value_of_basis(std::size_t column, float value) const {
  for (std::size_t j = 0; column < encoder_.plain && j < encoder_.inputs.size(); ++j) {
    const Encoder::Input& input = encoder_.inputs[j];
    const double weight = encoder_.basis.weights[j][column];
    if (weight == 0 || input.factor == 0 || encoder_.columns[input.column].kind > Kind::kFlags) continue;
    const double linear =
        ((value - encoder_.basis.intercept[column]) / weight / measured_factor_ + of_zero_[j]) / input.factor +
        input.centre;
    return input.unit > 0 ? input.unit * std::sinh(linear) : linear;
  }
  return std::nullopt;
}

void Encoding::nearness(const FeatureRow& stored, std::span<float> out) const {
  if (!stored || out.empty()) return void(std::ranges::fill(out, 0.0F));
  thread_local std::vector<float> own;
  own.resize(encoder_.landmarks.columns);
  basis(stored, own);
  for (std::size_t j = 0; j < out.size(); ++j) out[j] = squared_distance(own, encoder_.landmarks[j]);
  const float least = std::ranges::min(out);
  float squares = 0;
  for (float& entry : out) {
    constexpr float kNegligible = 20;
    const float exponent = encoder_.sharpness * (entry - least);
    entry = exponent < kNegligible ? std::exp(-exponent) : 0;
    squares += entry * entry;
  }
  for (float& entry : out) entry = squares > 0 ? entry / std::sqrt(squares) : 0;
}

void Encoding::dense(Transform transform, const FeatureRow& stored, std::span<float> out) const {
  if (transform == Transform::kCells) return cells(stored, out);
  transform == Transform::kNearness ? nearness(stored, out) : basis(stored, out);
}

}  // namespace tvgraph
