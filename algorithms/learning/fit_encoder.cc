#include "algorithms/learning/fit_encoder.h"

#include <algorithm>
#include <unordered_map>

#include "algorithms/learning/constants.h"
#include "algorithms/model/forest.h"
#include "algorithms/numerics/components.h"

namespace tvgraph::learning {
namespace {

using Kind = FeatureColumn::Kind;

constexpr double kDense = 0.25;    // a matrix with this share of entries holds measurements, and not counts
constexpr double kSkewed = 2;      // a column of this skewness, as amounts have, is read on a logarithmic scale
constexpr double kWideSpread = 5;  // and so is one whose mean is this many times its geometric mean
constexpr std::size_t kMostCells = 2048;
constexpr std::size_t kMostCountCells = 128;  // the commonest words; trees see the rest through their components
constexpr double kSampledEntries = 1e6;       // that scales and components are measured on
constexpr double kSampledRows = 8192;

// Visits the rows of the sample, or of so many of it as have about that many entries. Returns how many it visited.
template <class Visit>
double for_each_row(const Inputs& inputs, const Sample& sample, bool all, const Visit& visit) {
  const FeatureInfo& info = inputs.features.value();
  const double rows =
      std::min(kSampledRows, kSampledEntries * static_cast<double>(info.nodes) / static_cast<double>(info.entries + 1));
  FeatureReader reader(inputs.database, info);
  double count = 0;
  for (const Node node : sample.nodes) {
    if (!all && !is_drawn(node, rows / static_cast<double>(sample.size()))) continue;
    if (const FeatureRow row = reader.row(node)) {
      visit(*row);
      ++count;
    }
  }
  return count;
}

struct Tally {
  std::uint32_t index;
  std::uint32_t rows = 0;
};

// The commonest first.
std::vector<Tally> count_indices(const Inputs& inputs, const Sample& sample, double& rows) {
  constexpr std::size_t kFirstIndices = 1 << 17;
  std::vector<std::uint32_t> first(kFirstIndices);
  std::unordered_map<std::uint32_t, std::uint32_t> later;
  rows = for_each_row(inputs, sample, /*all=*/true, [&](std::span<const FeatureEntry> row) {
    for (const FeatureEntry& entry : row) ++(entry.index < kFirstIndices ? first[entry.index] : later[entry.index]);
    // Misra and Gries' way to keep the common ones in bounded memory.
    while (later.size() > 2 * kFirstIndices) {
      for (auto each = later.begin(); each != later.end();)
        each = --each->second == 0 ? later.erase(each) : std::next(each);
    }
  });
  std::vector<Tally> tallies;
  for (std::uint32_t index = 0; index < kFirstIndices; ++index) {
    if (first[index] > 0) tallies.push_back({index, first[index]});
  }
  for (const auto& [index, count] : later) tallies.push_back({index, count});
  std::ranges::sort(tallies, {}, [](const Tally& tally) { return std::pair(~tally.rows, tally.index); });
  return tallies;
}

// Of one column. The values that are not listed are 0.
struct Moments {
  void add(double value, float unit) {
    if (std::isnan(value)) {
      missing += 1;
      return;
    }
    logs += std::log(std::abs(value));
    nonzero += 1;
    if (unit > 0) value = std::asinh(value / unit);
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

// `tallies` has each input's stored index, rising. A column that is nearly always 0 is measured on every row.
void fit_scales(const Inputs& inputs, const Sample& sample, const std::vector<Tally>& tallies, Encoder& encoder) {
  if (std::ranges::count(encoder.inputs, true, &Encoder::Input::measured) == 0) return;
  std::vector<Moments> moments;
  double rows = 0;
  const auto measure = [&](bool all) {
    moments.assign(tallies.size(), {});
    rows = for_each_row(inputs, sample, all, [&](std::span<const FeatureEntry> row) {
      auto place = tallies.begin();
      for (const FeatureEntry& entry : row) {
        if (place != tallies.end() && place->index != entry.index)
          place = std::ranges::lower_bound(place, tallies.end(), entry.index, {}, &Tally::index);
        if (place == tallies.end() || place->index != entry.index) continue;
        const auto j = static_cast<std::size_t>(place++ - tallies.begin());
        if (encoder.inputs[j].measured && entry.value != 0) moments[j].add(entry.value, encoder.inputs[j].unit);
      }
    });
  };
  const auto is_rare = [&](std::size_t j) {
    return encoder.inputs[j].measured && moments[j].nonzero < kEnoughToEstimate;
  };
  measure(false);
  bool all = false;
  for (std::size_t j = 0; j < tallies.size(); ++j) all |= is_rare(j);
  if (all) measure(true);
  for (std::size_t j = 0; j < tallies.size(); ++j) {
    const Moments& column = moments[j];
    if (column.nonzero == 0) continue;
    const double typical = std::exp(column.logs / column.nonzero);
    if (std::abs(column.skewness(rows)) > kSkewed || std::abs(column.sum) / column.nonzero > kWideSpread * typical)
      encoder.inputs[j].unit = static_cast<float>(typical);
  }
  measure(all);
  for (std::size_t j = 0; j < tallies.size(); ++j) {
    Encoder::Input& input = encoder.inputs[j];
    if (!input.measured) continue;
    const double deviation = moments[j].deviation(rows);
    input.centre = static_cast<float>(moments[j].mean(rows));
    input.factor =
        deviation > 1e-6 * std::abs(input.centre) && deviation > 1e-30 ? static_cast<float>(1 / deviation) : 0;
  }
}

}  // namespace

Encoder fit_encoder(const Inputs& inputs, const FeatureSchema& schema, const std::vector<bool>& left_out,
                    const Sample& sample) {
  double rows = 0;
  std::vector<Tally> tallies = count_indices(inputs, sample, rows);
  std::erase_if(tallies, [&](const Tally& tally) { return left_out[schema.column_of(tally.index)]; });
  // A table's numbers come first, however many words it has too.
  std::ranges::stable_partition(
      tallies, [&](const Tally& tally) { return schema.columns[schema.column_of(tally.index)].is_scalar(); });
  double entries = 0;
  for (const Tally& tally : tallies) entries += tally.rows;
  const bool dense = entries > kDense * rows * static_cast<double>(tallies.size());
  tallies.resize(std::min({tallies.size(), kMostInputs, kMostWeights / sample.outputs}));

  Encoder encoder{.readings = schema.readings};
  std::vector<std::optional<std::uint32_t>> places(schema.columns.size());  // among the encoder's columns
  std::vector<std::uint32_t> category_cells(schema.columns.size());
  std::size_t count_cells = 0;
  std::vector<std::pair<Tally, Encoder::Input>> chosen;
  for (const Tally& tally : tallies) {
    const std::size_t stored = schema.column_of(tally.index);
    const FeatureColumn& column = schema.columns[stored];
    if (!places[stored]) {
      places[stored] = static_cast<std::uint32_t>(encoder.columns.size());
      encoder.columns.push_back({column.name, column.kind, column.matrix_columns});
    }
    Encoder::Input input{.column = places[stored].value(),
                         .offset = tally.index - column.first,
                         .measured = column.is_scalar() || (column.kind == Kind::kMatrix && dense),
                         .factor = static_cast<float>(std::sqrt(1 + std::log(rows / tally.rows)))};
    const auto new_cell = [&] { return encoder.cells < kMostCells ? ++encoder.cells : 0; };
    if (column.kind == Kind::kCategories) {
      std::vector<std::string>& names = encoder.columns[input.column].categories;
      names.push_back(column.categories.at(input.offset));
      input.offset = static_cast<std::uint32_t>(names.size() - 1);
      if (names.size() == 1) category_cells[stored] = new_cell();
      // Code 0 is for a missing cell and the rarest categories.
      if (names.size() < Forest::kCodes)
        std::tie(input.cell, input.code) = std::pair(category_cells[stored], input.offset + 1);
    } else if (input.measured || count_cells++ < kMostCountCells) {
      input.cell = new_cell();
    }
    chosen.emplace_back(tally, input);
  }
  std::ranges::sort(chosen, {}, [](const auto& each) { return each.first.index; });
  tallies.clear();
  for (const auto& [tally, input] : chosen) {
    tallies.push_back(tally);
    encoder.inputs.push_back(input);
  }
  fit_scales(inputs, sample, tallies, encoder);
  encoder.basis.weights = Matrix(encoder.inputs.size(), 0);
  return encoder;
}

void fit_basis(const Inputs& inputs, const FeatureSchema& schema, const Sample& sample, Encoder& encoder) {
  const std::size_t count = encoder.inputs.size();
  std::size_t numbers = 0;
  std::vector<std::uint32_t> order(count);  // the plain inputs first
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(
      order, [&](std::uint32_t j) { return encoder.columns[encoder.inputs[j].column].kind <= Kind::kDates; });
  for (const Encoder::Input& input : encoder.inputs)
    numbers += encoder.columns[input.column].kind <= Kind::kDates ? 1 : 0;
  const std::size_t plain = count <= kBasisColumns ? count : std::min(numbers, kBasisColumns - kLeadingComponents);
  std::vector<std::uint32_t> place(count);
  for (std::uint32_t i = 0; i < count; ++i) place[order[i]] = i;

  SparseMatrix rest{.columns = count - plain};
  std::vector<double> sums(plain);
  double squares = 0;
  const Encoding encoding(encoder, schema);
  SparseRow row;
  const double rows = for_each_row(inputs, sample, /*all=*/false, [&](std::span<const FeatureEntry> stored) {
    encoding.inputs(stored, row);
    for (const auto& [j, value] : row) {
      if (place[j] >= plain) {
        rest.entries.push_back({static_cast<std::uint32_t>(place[j] - plain), value});
        continue;
      }
      sums[place[j]] += value;
      squares += square<double>(value);
    }
    rest.append_row({});
  });
  if (rows == 0) return;

  const LinearModel components = plain < count ? principal_components(rest, kBasisColumns - plain) : LinearModel();
  std::vector<float> image(components.intercept.size());
  for (std::size_t i = 0; i < rest.rows() && !image.empty(); ++i) {
    components.apply(rest[i], image);
    for (const float value : image) squares += square<double>(value);
  }
  rest = {};
  LinearModel basis{Matrix(count, plain + image.size())};
  for (std::size_t i = 0; i < plain; ++i) {
    basis.weights[order[i]][i] = 1;
    basis.intercept.push_back(static_cast<float>(-sums[i] / rows));
    squares -= square(sums[i]) / rows;
  }
  basis.intercept.insert(basis.intercept.end(), components.intercept.begin(), components.intercept.end());
  for (std::size_t i = plain; i < count; ++i)
    std::ranges::copy(components.weights[i - plain], basis.weights[order[i]].subspan(plain).begin());
  const float factor = squares / rows > 1e-12 ? static_cast<float>(std::sqrt(rows / squares)) : 0;
  for (float& weight : basis.weights.values) weight *= factor;
  for (float& entry : basis.intercept) entry *= factor;
  encoder.basis = std::move(basis);
  encoder.plain = static_cast<std::uint32_t>(plain);
  encoder.leading = static_cast<std::uint32_t>(plain + std::min(image.size(), kLeadingComponents));
}

void fit_landmarks(const Inputs& inputs, const FeatureSchema& schema, const Sample& sample, Encoder& encoder) {
  constexpr double kLandmarks = 256;
  constexpr std::size_t kReach = 10;  // the nearness falls by e^2 from the nearest landmark to this one
  const Encoding encoding(encoder, schema);
  FeatureReader reader(inputs.database, inputs.features.value());
  std::vector<float> row(encoder.basis.intercept.size());
  Matrix& landmarks = encoder.landmarks = Matrix(0, row.size());
  for (const Node node : sample.nodes) {
    const FeatureRow stored =
        is_drawn(node, kLandmarks / static_cast<double>(sample.size())) ? reader.row(node) : std::nullopt;
    if (!stored || row.empty()) continue;
    encoding.basis(stored, row);
    landmarks.append_row(row);
  }
  double gaps = 0;
  std::vector<float> distances(landmarks.rows);
  for (std::size_t i = 0; i < landmarks.rows && landmarks.rows > 2; ++i) {
    for (std::size_t j = 0; j < landmarks.rows; ++j) distances[j] = squared_distance(landmarks[i], landmarks[j]);
    std::ranges::sort(distances);  // the first is to itself
    gaps += distances[std::min(kReach, landmarks.rows - 1)] - distances[1];
  }
  encoder.sharpness = gaps > 1e-12 ? static_cast<float>(2 * static_cast<double>(landmarks.rows) / gaps) : 1;
}

}  // namespace tvgraph::learning
