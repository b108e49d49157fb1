#include "algorithms/evidence/features.h"

#include <algorithm>
#include <cmath>

#include "algorithms/evidence/constants.h"
#include "algorithms/evidence/leaks.h"

namespace tvgraph::evidence {
namespace {

constexpr std::uint32_t kNone = ~std::uint32_t{0};
constexpr std::size_t kFirstIndices = 1 << 16;

// Of one column. The values that are not listed are 0.
struct Moments {
  void add(double value) {
    if (std::isnan(value)) {
      missing += 1;
      return;
    }
    sum += value;
    squares += value * value;
    cubes += value * value * value;
  }
  double mean(double rows) const { return sum / std::max(rows - missing, 1.0); }
  double deviation(double rows) const {
    return std::sqrt(std::max(0.0, squares / std::max(rows - missing, 1.0) - square(mean(rows))));
  }
  // 0 where rounding would decide it.
  double skewness(double rows) const {
    const double m = mean(rows);
    const double s = deviation(rows);
    return s > 1e-3 * std::abs(m) ? (cubes / std::max(rows - missing, 1.0) - 3 * m * s * s - m * m * m) / (s * s * s)
                                  : 0;
  }

  double missing = 0;
  double sum = 0;
  double squares = 0;
  double cubes = 0;
  double logs = 0;  // of the sizes of the values that are not 0
  double nonzero = 0;
};

}  // namespace

Features::Features(const Inputs& inputs, const Sample& sample, const Context& context)
    : database_(inputs.database), info_(inputs.features.value()) {
  choose_inputs(inputs, sample, context);
  fit_scales(sample);
  FeatureReader reader(database_, info_);
  std::vector<SparseEntry> row;
  for (const Node node : sample.nodes) {
    encode(reader.row(node).value_or(std::span<const FeatureEntry>()), row);
    rows.entries.insert(rows.entries.end(), row.begin(), row.end());
    rows.end_row();
  }
}

void Features::choose_inputs(const Inputs& inputs, const Sample& sample, const Context& context) {
  const FeatureSchema schema = read_feature_schema(database_, info_);
  const std::vector<bool> leaks = find_leaks(inputs, schema, sample, context);
  std::vector<std::uint32_t> seen;
  FeatureReader reader(database_, info_);
  for (const Node node : sample.nodes) {
    const auto row = reader.row(node);
    has_row_.push_back(row.has_value());
    for (const FeatureEntry& entry : row.value_or(std::span<const FeatureEntry>())) seen.push_back(entry.index);
  }
  rows.entries.reserve(seen.size());
  std::ranges::sort(seen);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> counted;  // a count, and its index
  for (auto run = seen.begin(); run != seen.end();) {
    const auto end = std::upper_bound(run, seen.end(), *run);
    if (!leaks[schema.column_of(*run)]) counted.emplace_back(end - run, *run);
    run = end;
  }
  std::ranges::stable_sort(counted, std::greater(), [](const auto& each) { return each.first; });
  counted.resize(std::min({counted.size(), kMostInputs, kMostWeights / inputs.seeds.columns()}));
  std::ranges::sort(counted, {}, [](const auto& each) { return each.second; });

  const auto with_rows = static_cast<double>(std::ranges::count(has_row_, true));
  const bool dense = counted.size() <= kFewColumns ||
                     static_cast<double>(seen.size()) > kDense * with_rows * static_cast<double>(counted.size());
  first_inputs_.assign(kFirstIndices, kNone);
  for (const auto& [count, index] : counted) {
    const FeatureColumn& column = schema.columns[schema.column_of(index)];
    (index < kFirstIndices ? first_inputs_[index] : later_inputs_[index]) = static_cast<std::uint32_t>(inputs_.size());
    inputs_.push_back({.measured = column.is_scalar() || (column.kind == FeatureColumn::Kind::kMatrix && dense),
                       .factor = static_cast<float>(std::sqrt(1 + std::log(with_rows / count)))});
  }
  rows.columns = inputs_.size();
}

void Features::fit_scales(const Sample& sample) {
  const auto count = static_cast<double>(std::ranges::count(has_row_, true));
  const auto measure = [&] {
    std::vector<Moments> moments(inputs_.size());
    FeatureReader reader(database_, info_);
    for (const Node node : sample.nodes) {
      const auto row = reader.row(node).value_or(std::span<const FeatureEntry>());
      for (const FeatureEntry& entry : row) {
        const std::uint32_t* input = input_of(entry.index);
        if (input == nullptr || !inputs_[*input].measured || entry.value == 0) continue;
        const float unit = inputs_[*input].unit;
        moments[*input].add(unit > 0 ? std::asinh(double{entry.value} / unit) : entry.value);
        moments[*input].logs += std::isnan(entry.value) ? 0 : std::log(std::abs(entry.value));
        moments[*input].nonzero += std::isnan(entry.value) ? 0 : 1;
      }
    }
    return moments;
  };
  std::vector<Moments> moments = measure();
  for (std::size_t j = 0; j < inputs_.size(); ++j) {
    const Moments& column = moments[j];
    if (column.nonzero == 0) continue;
    const double typical = std::exp(column.logs / column.nonzero);
    if (std::abs(column.skewness(count)) > kSkewed || std::abs(column.sum) / column.nonzero > kWideSpread * typical)
      inputs_[j].unit = static_cast<float>(typical);
  }
  moments = measure();
  const auto measured = static_cast<double>(std::ranges::count(inputs_, true, &Input::measured));
  for (std::size_t j = 0; j < inputs_.size(); ++j) {
    if (!inputs_[j].measured) continue;
    const double deviation = moments[j].deviation(count);
    inputs_[j].centre = static_cast<float>(moments[j].mean(count));
    const bool varies = deviation > 1e-6 * std::abs(inputs_[j].centre) && deviation > 1e-30;
    inputs_[j].factor = varies ? static_cast<float>(1 / deviation) : 0;
  }
  measured_factor_ = static_cast<float>(1 / std::sqrt(std::max(measured, 1.0)));
  for (Input& input : inputs_) input.of_zero = input.measured ? input.scaled(0) : 0;
}

float Features::Input::scaled(float value) const {
  if (std::isnan(value) || factor == 0) return 0;
  const double linear = unit > 0 ? std::asinh(double{value} / unit) : value;
  return static_cast<float>(std::clamp<double>((linear - centre) * factor, -kFarthest, kFarthest));
}

const std::uint32_t* Features::input_of(std::uint32_t index) const {
  if (index < kFirstIndices) return first_inputs_[index] == kNone ? nullptr : &first_inputs_[index];
  const auto found = later_inputs_.find(index);
  return found == later_inputs_.end() ? nullptr : &found->second;
}

// A measurement is taken from that of 0, so that a row stays as sparse as it is stored. Models have an intercept.
void Features::encode(std::span<const FeatureEntry> stored, std::vector<SparseEntry>& row) const {
  row.clear();
  double squares = 0;
  for (const FeatureEntry& entry : stored) {
    const std::uint32_t* column = input_of(entry.index);
    if (column == nullptr) continue;
    const Input& input = inputs_[*column];
    if (input.measured) {
      row.push_back({*column, (input.scaled(entry.value) - input.of_zero) * measured_factor_});
    } else if (!std::isnan(entry.value)) {
      // A word's tenth use says less than its first.
      const float size = std::abs(entry.value);
      row.push_back({*column, std::copysign(size > 1 ? 1 + std::log(size) : size, entry.value) * input.factor});
      squares += square<double>(row.back().value);
    }
  }
  if (squares < 1e-60) return;
  const auto factor = static_cast<float>(1 / std::sqrt(squares));
  for (SparseEntry& entry : row) entry.value *= inputs_[entry.column].measured ? 1 : factor;
}

Matrix Features::on_batch(const LinearModel& model, FeatureReader& reader, Node first, const Context& context) const {
  constexpr std::size_t kMostRows = 4096;
  constexpr std::size_t kRowsOfATask = 64;
  std::string bytes;
  std::vector<std::size_t> ends = {0};
  while (ends.size() <= kMostRows && bytes.size() < kMiB)
    ends.push_back(bytes.append(reader.encoded_row(static_cast<Node>(first + ends.size() - 1)).value_or("")).size());
  Matrix out(ends.size() - 1, model.weights.columns);
  context.parallel_for(divide_up(out.rows, kRowsOfATask), [&](std::size_t task) {
    std::vector<FeatureEntry> stored;
    std::vector<SparseEntry> row;
    for (std::size_t i = task * kRowsOfATask; i < std::min(out.rows, (task + 1) * kRowsOfATask); ++i) {
      if (ends[i] == ends[i + 1]) continue;
      decode_feature_row(std::string_view(bytes).substr(ends[i]), stored);
      encode(stored, row);
      model.apply(std::span<const SparseEntry>(row), out[i]);
    }
  });
  return out;
}

Indices Features::having_rows(const Indices& places) const {
  Indices some;
  std::ranges::copy_if(places, std::back_inserter(some), [&](std::uint32_t place) { return has_row_[place]; });
  return some;
}

Matrix Features::on_sample(const LinearModel& model) const {
  Matrix out = model.apply(rows);
  for (std::size_t i = 0; i < out.rows; ++i) {
    if (!has_row_[i]) std::ranges::fill(out[i], 0.0F);
  }
  return out;
}

}  // namespace tvgraph::evidence
