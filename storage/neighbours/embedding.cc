#include "storage/neighbours/embedding.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "storage/base/bytes.h"
#include "storage/base/random.h"

namespace tvgraph::neighbours {
namespace {

using Kind = FeatureColumn::Kind;

constexpr double kSampledEntries = 4e6;
constexpr std::size_t kMostTallies = 1 << 17;
constexpr std::size_t kMostAxes = 4096;
constexpr std::size_t kHashedAxes = 512;  // for indices that are rare, or that the sample lacks
constexpr std::size_t kSpareAxes = 32;    // for the latter alone
constexpr double kSparse = 0.1;           // the share of a matrix's entries that are not 0
constexpr double kLikeRanges = 3;         // by which factor nine columns in ten may fall short of the widest,
constexpr double kMostNarrow = 0.1;       // if they are to share a unit
constexpr std::size_t kFewestWithOneUnit = 8;
constexpr float kFarthest = 1e15F;  // so that a squared distance is finite

}  // namespace

struct Embedding::Tally {
  void add(double value) {
    ++seen;
    if (std::isnan(value)) {
      ++missing;
      return;
    }
    sum += value;
    squares += value * value;
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  // The rows that do not list it have 0.
  double mean(double rows) const { return sum / std::max(rows - missing, 1.0); }
  double range(double rows) const {
    return seen < rows ? std::max(highest, 0.0) - std::min(lowest, 0.0) : std::max(highest - lowest, 0.0);
  }
  double variance(double rows) const {
    return range(rows) > 0 ? std::max(0.0, squares / std::max(rows - missing, 1.0) - mean(rows) * mean(rows)) : 0;
  }

  double seen = 0;
  double missing = 0;
  double sum = 0;
  double squares = 0;
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
};

Embedding::Embedding(const Database& database, const FeatureInfo& features, std::uint64_t nodes,
                     std::optional<bool> use_cosine)
    : schema_(read_feature_schema(database, features)) {
  const double share = kSampledEntries / static_cast<double>(features.entries + 1);
  std::unordered_map<std::uint32_t, Tally> by_index;
  double rows = 0;
  double entries = 0;
  FeatureReader reader(database, features);
  for (Node node = 0; node < nodes; ++node) {
    const auto row = shuffled(node) <= share * 0x1p32 ? reader.row(node) : std::nullopt;
    if (!row) continue;
    ++rows;
    for (const FeatureEntry& entry : *row) {
      entries += entry.value != 0 ? 1 : 0;
      if (by_index.size() < kMostTallies || by_index.contains(entry.index)) by_index[entry.index].add(entry.value);
    }
  }
  const bool matrix = schema_.columns[0].kind == Kind::kMatrix;
  cosine = use_cosine.value_or(std::ranges::all_of(schema_.columns, &FeatureColumn::is_hashed) ||
                               (matrix && entries < kSparse * rows * static_cast<double>(by_index.size())));

  Tallies tallies(by_index.begin(), by_index.end());
  by_index = {};
  if (share < 1) hashed_ = kSpareAxes;
  choose_axes(tallies, rows);
  scale_numbers(tallies, rows);
  // The last is for the rows that have no direction.
  length = kLanes * divide_up(axes_.size() + hashed_ + (cosine ? 1 : 0), kLanes);
  length = std::max(length, kLanes);
  of_zeros_.resize(length);
  for (const auto& [index, axis] : axes_) of_zeros_[axis.place] = -axis.origin * axis.factor;
  const auto shifted = static_cast<double>(length - std::ranges::count(of_zeros_, 0.0F));
  sparse = cosine && entries + shifted * rows < kSparse * rows * static_cast<double>(length);
}

bool Embedding::is_number(std::uint32_t index) const { return schema_.columns[schema_.column_of(index)].is_scalar(); }

void Embedding::choose_axes(Tallies& tallies, double rows) {
  if (hashed_ > 0 && tallies.size() == schema_.user_columns() &&
      std::ranges::all_of(schema_.columns, [](const FeatureColumn& column) {
        return column.is_scalar() || column.kind == Kind::kMatrix;
      }))
    hashed_ = 0;
  if (tallies.size() > kMostAxes) {
    std::ranges::sort(tallies, {}, [](const auto& each) { return std::pair(-each.second.seen, each.first); });
    tallies.resize(kMostAxes - kHashedAxes);
    hashed_ = kHashedAxes;
  }
  std::ranges::sort(tallies, {}, [](const auto& each) { return each.first; });
  double squares = 0;
  for (const auto& [index, tally] : tallies) {
    Axis axis{.place = static_cast<std::uint32_t>(axes_.size()), .mean = static_cast<float>(tally.mean(rows))};
    const FeatureColumn& column = schema_.columns[schema_.column_of(index)];
    if (column.is_hashed()) axis.factor = static_cast<float>(std::log((rows + 1) / tally.seen));
    if (column.kind == Kind::kMatrix) squares = std::max(squares, tally.squares / rows);
    axes_.emplace(index, axis);
  }
  // A power of two, which changes no order of distances.
  if (squares > 0) matrix_factor_ = std::ldexp(1.0F, -std::clamp(std::ilogb(squares) / 2, -120, 120));
}

void Embedding::scale_numbers(const Tallies& tallies, double rows) {
  std::vector<double> ranges;
  double variance = 0;
  for (const auto& [index, tally] : tallies) {
    if (!is_number(index) || tally.variance(rows) == 0) continue;
    ranges.push_back(tally.range(rows));
    variance += tally.variance(rows);
  }
  std::ranges::sort(ranges);
  const auto count = static_cast<double>(ranges.size());
  // A few columns may have like ranges by chance, so theirs must be closer.
  standardised_ =
      !ranges.empty() && ranges[static_cast<std::size_t>(kMostNarrow * count)] *
                                 (ranges.size() < kFewestWithOneUnit ? std::sqrt(kLikeRanges) : kLikeRanges) <
                             ranges.back();
  for (const auto& [index, tally] : tallies) {
    Axis& axis = axes_.at(index);
    if (schema_.columns[schema_.column_of(index)].kind == Kind::kMatrix) axis.factor = matrix_factor_;
    if (!is_number(index)) continue;
    const double spread = standardised_ ? tally.variance(rows) : variance / std::max(count, 1.0);
    const double factor = spread > 0 ? std::min(1 / std::sqrt(spread), 1e30) : 0;
    axis.factor = static_cast<float>(standardised_ || factor == 0 ? factor : std::exp2(std::round(std::log2(factor))));
    axis.origin = standardised_ ? axis.mean : 0;
  }
}

void Embedding::encode(std::span<const FeatureEntry> row, std::span<float> vector) const {
  std::ranges::copy(of_zeros_, vector.begin());
  const auto add = [&](std::uint32_t index, double value, double scale) {
    if (const auto found = axes_.find(index); found != axes_.end()) {
      const Axis& axis = found->second;
      const double drawn = ((std::isnan(value) ? axis.mean : value) - axis.origin) * axis.factor * scale;
      vector[axis.place] = static_cast<float>(std::clamp<double>(drawn, -kFarthest, kFarthest));
    } else if (hashed_ > 0 && !std::isnan(value)) {
      const std::uint64_t hash = mix(index);
      const bool matrix = schema_.columns[schema_.column_of(index)].kind == Kind::kMatrix;
      const double drawn = is_number(index) ? 0 : value * (matrix ? matrix_factor_ : scale);
      vector[axes_.size() + (hash >> 1) % hashed_] +=
          static_cast<float>(std::clamp<double>((hash & 1) != 0 ? drawn : -drawn, -kFarthest, kFarthest));
    }
  };
  while (!row.empty()) {
    const FeatureColumn& column = schema_.columns[schema_.column_of(row[0].index)];
    const auto end = std::ranges::find_if(
        row, [&](const FeatureEntry& entry) { return entry.index - column.first >= column.width(); });
    const std::span<const FeatureEntry> cells(row.begin(), std::max(end, row.begin() + 1));
    double squares = 0;  // of a text, which is scaled to unit length
    for (const FeatureEntry& entry : column.is_hashed() ? cells : cells.first(0)) {
      const auto found = axes_.find(entry.index);
      squares += std::pow(entry.value * (found == axes_.end() ? 1 : found->second.factor), 2);
    }
    for (const FeatureEntry& entry : cells) add(entry.index, entry.value, squares > 0 ? 1 / std::sqrt(squares) : 1);
    row = row.subspan(cells.size());
  }
  const double squares = cosine ? std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0) : 1;
  const double factor = squares > 0 ? 1 / std::sqrt(squares) : 0;
  for (float& entry : vector) entry = static_cast<float>(entry * factor) + 0.0F;  // so that -0 is a copy of 0
  if (squares == 0) vector.back() = 1;
}

std::string Embedding::describe() const {
  return std::string(cosine ? "by the cosine" : "by Euclidean distance") +
         (standardised_ ? ", with each column of numbers standardised" : "");
}

}  // namespace tvgraph::neighbours
