#include "algorithms/learning/aggregate_screen.h"

#include <set>

#include "algorithms/learning/constants.h"
#include "storage/base/bytes.h"
#include "storage/base/random.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kKnots = 24;
constexpr std::size_t kBins = 8;

// The logit is within a few hundredths of the normal distribution's quantile, times 1.7.
float normal_score(double share) {
  return static_cast<float>(std::clamp(std::log(share / (1 - share)) / 1.7, -3.0, 3.0));
}

struct Column {
  Column(std::span<const float> values, const Matrix& targets, Aggregate& aggregate) {
    std::vector<std::pair<float, std::uint32_t>> sorted;
    for (std::uint32_t i = 0; i < values.size(); ++i) {
      if (std::isfinite(values[i])) sorted.emplace_back(values[i], i);
    }
    std::ranges::sort(sorted);
    const auto count = static_cast<double>(sorted.size());
    std::vector<std::uint8_t> bins(values.size(), kBins + 1);  // that of the missing
    std::size_t most_alike = values.size() - sorted.size();
    for (std::size_t first = 0, end = 0, bin = 0, in_bin = 0; first < sorted.size(); first = end) {
      for (; end < sorted.size() && sorted[end].first == sorted[first].first; ++end) {
        bins[sorted[end].second] = static_cast<std::uint8_t>(bin);
        order += mix(std::uint64_t{sorted[end].second + 1} << 32 | first);
      }
      in_bin += end - first;
      if (in_bin * kBins >= sorted.size()) std::tie(bin, in_bin) = std::pair(bin + 1, 0);
      most_alike = std::max(most_alike, end - first);
      const float score = normal_score(static_cast<double>(first + end) / 2 / count);
      if (!aggregate.scores.empty() && end < sorted.size() && score < aggregate.scores.back() + 6.0F / kKnots) continue;
      aggregate.knots.push_back(sorted[first].first);
      aggregate.scores.push_back(score);
    }
    varies = values.size() - most_alike >= 2;
    measure(bins, targets);
  }

  // How far the targets' means differ between the bins, in standard errors of what chance would give.
  void measure(const std::vector<std::uint8_t>& bins, const Matrix& targets) {
    std::array<double, kBins + 2> counts{};
    for (const std::uint8_t bin : bins) ++counts.at(bin);
    const auto freedom = static_cast<double>((counts.size() - std::ranges::count(counts, 0) - 1) * targets.columns);
    double chi_squared = 0;
    for (std::size_t k = 0; k < targets.columns; ++k) {
      std::array<double, kBins + 2> sums{};
      for (std::size_t i = 0; i < bins.size(); ++i) sums[bins[i]] += targets[i][k];
      for (std::size_t bin = 0; bin < sums.size(); ++bin)
        chi_squared += sums[bin] * sums[bin] / std::max(counts[bin], 1.0);
    }
    relevance = (chi_squared - freedom) / std::sqrt(2 * std::max(freedom, 1.0));
  }

  bool varies = false;
  std::uint64_t order = 0;  // a hash of how it ranks the rows
  double relevance = 0;
};

Matrix standardised(Matrix targets) {
  for (std::size_t k = 0; k < targets.columns; ++k) {
    double sum = 0;
    double squares = 0;
    for (std::size_t i = 0; i < targets.rows; ++i) {
      sum += targets[i][k];
      squares += double{targets[i][k]} * targets[i][k];
    }
    const double mean = sum / static_cast<double>(targets.rows);
    const double deviation = std::sqrt(std::max(squares / static_cast<double>(targets.rows) - mean * mean, 1e-12));
    for (std::size_t i = 0; i < targets.rows; ++i)
      targets[i][k] = static_cast<float>((targets[i][k] - mean) / deviation);
  }
  return targets;
}

}  // namespace

std::vector<double> relevances_of(const Matrix& columns, const Matrix& targets) {
  const Matrix standard = standardised(targets);
  std::vector<double> relevances;
  std::vector<float> values(columns.rows);
  for (std::size_t j = 0; j < columns.columns; ++j) {
    for (std::size_t i = 0; i < columns.rows; ++i) values[i] = columns[i][j];
    Aggregate unused;
    relevances.push_back(Column(values, standard, unused).relevance);
  }
  return relevances;
}

Screened screen_aggregates(std::vector<Aggregate> proposals, const Spill& values, const Matrix& targets) {
  const Matrix standard = standardised(targets);
  const std::size_t at_once = std::max<std::size_t>(8 * kMiB / sizeof(float) / targets.rows, 1);
  std::set<std::uint64_t> orders;
  std::vector<std::pair<double, std::size_t>> kept;
  for (std::size_t first = 0; first < proposals.size(); first += at_once) {
    Matrix columns(std::min(at_once, proposals.size() - first), targets.rows);
    SpillReader reader(values);
    for (std::size_t i = 0; i < targets.rows; ++i) {
      const char* const row = reader.take(proposals.size() * sizeof(float)).data();
      for (std::size_t j = 0; j < columns.rows; ++j) columns[j][i] = load<float>(row, first + j);
    }
    for (std::size_t j = 0; j < columns.rows; ++j) {
      const Column column(columns[j], standard, proposals[first + j]);
      // What lies farther must say more, since there is so much more of it.
      const double discount = 1 + static_cast<double>(proposals[first + j].path.size());
      if (column.varies && orders.insert(column.order).second)
        kept.emplace_back(-column.relevance / discount, first + j);
    }
  }
  std::ranges::sort(kept);
  kept.resize(std::min(kept.size(), kMostAggregates));
  std::ranges::sort(kept, {},
                    [&](const auto& each) { return std::pair(proposals[each.second].reads_labels(), each.second); });
  Screened chosen{.values = Matrix(targets.rows, kept.size())};
  SpillReader reader(values);
  for (std::size_t i = 0; i < targets.rows && !kept.empty(); ++i) {
    const char* const row = reader.take(proposals.size() * sizeof(float)).data();
    for (std::size_t j = 0; j < kept.size(); ++j) chosen.values[i][j] = load<float>(row, kept[j].second);
  }
  for (const auto& [relevance, place] : kept) chosen.aggregates.all.push_back(std::move(proposals[place]));
  return chosen;
}

}  // namespace tvgraph::learning
