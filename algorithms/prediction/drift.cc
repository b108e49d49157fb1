#include "algorithms/prediction/drift.h"

#include <xxhash.h>

#include <utility>

#include "algorithms/model/model_file.h"
#include "algorithms/prediction/origin.h"
#include "storage/base/random.h"
#include "storage/base/text.h"
#include "storage/store/column.h"
#include "storage/store/feature_table.h"

namespace tvgraph {
namespace {

using Kind = FeatureColumn::Kind;

constexpr std::size_t kMostColumns = 256;
constexpr double kMostCells = 1 << 20;
constexpr std::size_t kBins = 10;
constexpr double kBeyondChance = 3.7;  // standard errors: once in ten thousand columns
constexpr double kLeastShift = 0.1;
constexpr float kNaN = std::numeric_limits<float>::quiet_NaN();

std::uint32_t hash_of(std::string_view category) {
  return static_cast<std::uint32_t>(XXH3_64bits(category.data(), category.size()));
}

// A number, or the place of a category; NaN for a missing cell.
float cell_of(const FeatureColumn& column, std::span<const FeatureEntry> row) {
  const auto entry = std::ranges::lower_bound(row, column.first, {}, &FeatureEntry::index);
  const bool found = entry != row.end() && entry->index - column.first < column.width();
  if (column.is_scalar()) return found ? entry->value : 0;
  return found ? static_cast<float>(entry->index - column.first) : kNaN;
}

std::size_t bin_of(const ColumnSummary& summary, float value) {
  return std::ranges::lower_bound(summary.edges, value) - summary.edges.begin();
}

void summarise_numbers(std::vector<float> values, ColumnSummary& summary) {
  std::ranges::sort(values);
  summary.lowest = values.front();
  summary.highest = values.back();
  summary.median = values[values.size() / 2];
  for (std::size_t bin = 1; bin < kBins; ++bin) summary.edges.push_back(values[bin * values.size() / kBins]);
  summary.edges.erase(std::ranges::unique(summary.edges).begin(), summary.edges.end());
  summary.counts.resize(summary.bins());
  for (const float value : values) ++summary.counts[bin_of(summary, value)];
}

void summarise_categories(const std::vector<float>& places, const FeatureColumn& column, ColumnSummary& summary) {
  std::vector<std::pair<std::uint32_t, std::size_t>> tallies;
  for (const std::string& category : column.categories) {
    tallies.emplace_back(0, tallies.size());
    summary.seen.push_back(hash_of(category));
  }
  std::ranges::sort(summary.seen);
  for (const float place : places) ++tallies.at(static_cast<std::size_t>(place)).first;
  std::ranges::sort(tallies, std::greater());
  std::uint32_t others = 0;
  for (const auto& [count, place] : tallies) {
    summary.novelty += count == 1 ? 1 / static_cast<float>(places.size()) : 0;
    if (summary.common.size() == kBins || count < 5) {
      others += count;
      continue;
    }
    summary.common.push_back(column.categories[place]);
    summary.counts.push_back(count);
  }
  summary.counts.insert(summary.counts.end(), {others, 0});
}

// Beyond the old values by more than their whole range; or, where those have a long tail, by thirty times that tail.
bool is_far(const ColumnSummary& summary, double value) {
  constexpr double kLongTail = 4;
  constexpr double kTails = 30;
  const double range = double{summary.highest} - summary.lowest;
  if (range == 0) return false;
  const double bulk = double{summary.edges.back()} - summary.edges.front();
  const double tail =
      value > summary.highest ? summary.highest - double{summary.median} : double{summary.median} - summary.lowest;
  const double few =
      1 + 100.0 / std::accumulate(summary.counts.begin(), summary.counts.end() - 1, 1.0);  // show little of the range
  const double room =
      few * (tail > kLongTail * bulk ? std::max(kTails * tail, range) : range * (tail > bulk ? kLongTail : 1));
  return value > summary.highest + room || value < summary.lowest - room;
}

std::string describe_bin(const ColumnSummary& summary, std::size_t bin) {
  if (bin + 1 == summary.bins()) return "missing";
  return bin < summary.common.size() ? quote(summary.common[bin]) : "of rarer categories";
}

}  // namespace

std::vector<ColumnSummary> summarise_columns(const Database& database, const FeatureInfo& features,
                                             std::uint64_t nodes) {
  const FeatureSchema schema = read_feature_schema(database, features);
  std::vector<const FeatureColumn*> columns;
  for (const FeatureColumn& column : schema.columns) {
    const bool is_cycle = column.name.ends_with("sine)");
    if (column.kind <= Kind::kCategories && !is_cycle && columns.size() < kMostColumns) columns.push_back(&column);
  }
  const double share = kMostCells / static_cast<double>(std::max<std::size_t>(columns.size(), 16) * features.nodes);
  std::vector<std::vector<float>> cells(columns.size());
  std::uint32_t rows = 0;
  FeatureReader reader(database, features);
  for (Node node = 0; node < nodes && !columns.empty(); ++node) {
    const auto row = shuffled(node) < share * 0x1p32 ? reader.row(node) : std::nullopt;
    for (std::size_t c = 0; row && c < columns.size(); ++c) {
      if (const float cell = cell_of(*columns[c], *row); !std::isnan(cell)) cells[c].push_back(cell);
    }
    rows += row ? 1 : 0;
  }
  std::vector<ColumnSummary> summaries;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (cells[c].empty()) continue;
    ColumnSummary& summary = summaries.emplace_back(
        ColumnSummary{columns[c]->name, !columns[c]->is_scalar(), columns[c]->kind == Kind::kDates});
    summary.of_categories ? summarise_categories(cells[c], *columns[c], summary) : summarise_numbers(cells[c], summary);
    summary.counts.back() = rows - static_cast<std::uint32_t>(cells[c].size());
  }
  return summaries;
}

DriftWatch::DriftWatch(const std::vector<ColumnSummary>& summaries, const FeatureSchema& schema) {
  for (const ColumnSummary& summary : summaries) {
    const auto column = std::ranges::find(schema.columns, summary.name, &FeatureColumn::name);
    if (column == schema.columns.end() ||
        (summary.of_categories ? column->kind != Kind::kCategories : !column->is_scalar() || summary.edges.empty()))
      continue;
    Watch& watch = watches_.emplace_back(
        Watch{.summary = summary, .column = *column, .counts = std::vector<std::uint64_t>(summary.bins())});
    for (const std::string& category : column->categories) {
      watch.bins.push_back(
          static_cast<std::uint16_t>(std::ranges::find(summary.common, category) - summary.common.begin()));
      watch.unseen.push_back(!std::ranges::binary_search(summary.seen, hash_of(category)));
    }
  }
}

void DriftWatch::observe(std::span<const FeatureEntry> row) {
  ++rows_;
  for (Watch& watch : watches_) {
    const float cell = cell_of(watch.column, row);
    if (std::isnan(cell)) {
      ++watch.counts.back();
      continue;
    }
    const bool categories = watch.summary.of_categories;
    ++watch.counts[categories ? watch.bins.at(static_cast<std::size_t>(cell)) : bin_of(watch.summary, cell)];
    // Dates move on by themselves.
    const bool strange = categories ? watch.unseen[static_cast<std::size_t>(cell)]
                                    : !watch.summary.of_dates && is_far(watch.summary, cell);
    if (strange && watch.strange++ == 0) watch.example = cell;
  }
}

void DriftWatch::warn(const Context& context) {
  constexpr std::size_t kMostWarnings = 10;
  if (std::exchange(warned_, true)) return;
  std::size_t count = 0;
  for (const Watch& watch : watches_) {
    const ColumnSummary& summary = watch.summary;
    const double expected = summary.novelty * static_cast<double>(rows_);
    if (static_cast<double>(watch.strange) <= 1.5 * expected + kBeyondChance * std::sqrt(expected) ||
        ++count > kMostWarnings)
      continue;
    const std::string rows = fmt::format("{} of {}", with_commas(watch.strange), counted(rows_, "row"));
    if (summary.of_categories) {
      context.warn(
          fmt::format("in {}, the column {} has a category that the model has not seen, such as {}", rows,
                      quote(summary.name), quote(watch.column.categories[static_cast<std::size_t>(watch.example)])),
          {"check its spelling", "learn again"});
    } else {
      context.warn(
          fmt::format(
              "in {}, the column {} is far out of the range {:g} to {:g} that the model was fitted to, such as {:g}",
              rows, quote(summary.name), summary.lowest, summary.highest, watch.example),
          {"check its values and their unit", "learn again"});
    }
  }
  if (count > kMostWarnings)
    context.warn(fmt::format("and {} like those", counted(count - kMostWarnings, "more column")));
}

std::vector<MovedColumn> DriftWatch::moved() const {
  constexpr std::uint64_t kFewestRows = 30;
  std::vector<MovedColumn> moved;
  const auto now = static_cast<double>(rows_);
  for (const Watch& watch : watches_) {
    const ColumnSummary& summary = watch.summary;
    if (rows_ < kFewestRows || summary.of_dates) continue;
    const double before = std::accumulate(summary.counts.begin(), summary.counts.end(), 0.0);
    double chi_squared = 0, freedom = -1, shift = 0, largest = 0, then_up_to = 0, now_up_to = 0;
    std::string change;
    for (std::size_t bin = 0; bin < summary.bins(); ++bin) {
      double old_share = summary.counts[bin] / before;
      double new_share = static_cast<double>(watch.counts[bin]) / now;
      if (old_share + new_share == 0) continue;
      // A bin counts as having a few rows at least, where the chi-squared distribution would not hold.
      const double pooled = std::max((before * old_share + now * new_share) / (before + now), 2 / now);
      chi_squared += std::pow(new_share - old_share, 2) / (pooled * (1 / before + 1 / now));
      freedom += 1;
      shift += std::abs(new_share - old_share) / 2;
      const bool is_range = !summary.of_categories && bin + 1 < summary.bins();
      if (is_range) std::tie(old_share, new_share) = std::pair(then_up_to += old_share, now_up_to += new_share);
      if (std::abs(new_share - old_share) <= largest || (is_range && bin == summary.edges.size())) continue;
      largest = std::abs(new_share - old_share);
      change = fmt::format("{:.0f}% are {}, where {:.0f}% were", 100 * new_share,
                           is_range ? fmt::format("at most {:g}", summary.edges[bin]) : describe_bin(summary, bin),
                           100 * old_share);
    }
    // Wilson and Hilferty's approximation.
    const double spread = 2 / (9 * std::max(freedom, 1.0));
    if (shift >= kLeastShift &&
        (std::cbrt(chi_squared / std::max(freedom, 1.0)) - 1 + spread) / std::sqrt(spread) > kBeyondChance)
      moved.push_back({summary.name, rows_, shift, change});
  }
  std::ranges::stable_sort(moved, std::greater(), &MovedColumn::shift);
  return moved;
}

std::vector<MovedColumn> find_moved_columns(const Store& store, const std::string& name, const Context& context) {
  const ResultInfo& result = store.result(name);
  const std::optional<FeatureInfo> features = store.catalog().features_of(result.table);
  if (!features || result.model.files == 0 || result.origin.row_hashes.files == 0 ||
      features->fingerprint == result.origin.features)
    return {};
  const Model model = stored_model(store.database(), result, name);
  const FeatureSchema schema = read_feature_schema(store.database(), *features);
  DriftWatch watch(model.fitted_to, schema);
  FeatureReader reader(store.database(), *features);
  ColumnReader<std::uint32_t> hashes(store.database(), result.origin.row_hashes);
  for (Node node = 0; node < store.graph().nodes && !model.fitted_to.empty(); ++node) {
    if (node % kColumnBlobNodes == 0) context.throw_if_cancelled();
    const std::optional<std::string_view> row = reader.encoded_row(node);
    if (row && (node >= result.nodes || hashes[node] != hash_of_row(row))) watch.observe(reader.row(node).value());
  }
  return watch.moved();
}

}  // namespace tvgraph
