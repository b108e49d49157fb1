#include "algorithms/prediction/drift.h"

#include <xxhash.h>

#include <functional>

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

// Collects the cells of some columns.
class Summariser {
 public:
  Summariser(const FeatureSchema& schema, std::uint64_t rows, const std::function<bool(const std::string&)>& wanted) {
    for (const FeatureColumn& column : schema.columns) {
      const bool is_cycle = column.name.ends_with("sine)");
      if (column.kind <= Kind::kCategories && !is_cycle && wanted(column.name) && columns_.size() < kMostColumns)
        columns_.push_back(&column);
    }
    cells_.resize(columns_.size());
    share_ = kMostCells / static_cast<double>(std::max<std::size_t>(columns_.size(), 16) * rows);
  }

  bool empty() const { return columns_.empty(); }
  bool takes(std::uint32_t row) const { return shuffled(row) < share_ * 0x1p32; }
  void add(std::span<const FeatureEntry> row) {
    ++rows_;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (const float cell = cell_of(*columns_[c], row); !std::isnan(cell)) cells_[c].push_back(cell);
    }
  }

  void finish(const RelationInfo& relation, std::vector<ColumnSummary>& summaries) const {
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (cells_[c].empty()) continue;
      const FeatureColumn& column = *columns_[c];
      ColumnSummary& summary = summaries.emplace_back(ColumnSummary{.name = column.name,
                                                                    .of_categories = !column.is_scalar(),
                                                                    .of_dates = column.kind == Kind::kDates,
                                                                    .relation = relation.name,
                                                                    .until = relation.last_time});
      summary.of_categories ? summarise_categories(cells_[c], column, summary) : summarise_numbers(cells_[c], summary);
      summary.counts.back() = rows_ - static_cast<std::uint32_t>(cells_[c].size());
    }
  }

 private:
  std::vector<const FeatureColumn*> columns_;
  std::vector<std::vector<float>> cells_;
  double share_ = 0;
  std::uint32_t rows_ = 0;
};

// Visits the rows of a relation that `takes`.
void for_each_row(const RelationView& view, std::size_t relation, std::uint64_t nodes,
                  const std::function<bool(const Event&)>& takes,
                  const std::function<void(std::span<const FeatureEntry>)>& visit) {
  const std::unique_ptr<EventCursor> events = view.open({relation, 0});
  std::vector<FeatureEntry> row;
  for (Node node = 0; node < nodes; ++node) {
    events->seek(node);
    for (Event event; events->next(event);) {
      if (event.columns.empty() || !takes(event)) continue;
      decode_feature_row(event.columns, row);
      visit(row);
    }
  }
}

// One summary of each relation that has any, with the relation's place.
std::map<std::size_t, const ColumnSummary*> watched_relations(const Model& model, const RelationView& view) {
  std::map<std::size_t, const ColumnSummary*> watched;
  for (const ColumnSummary& summary : model.fitted_to) {
    if (const auto place = view.relations().find(summary.relation); place && !summary.relation.empty())
      watched.emplace(*place, &summary);
  }
  return watched;
}

std::vector<MovedColumn> find_moved_features(const Store& store, const ResultInfo& result, const Model& model,
                                             const Context& context) {
  const std::optional<FeatureInfo> features = store.catalog().features_of(result.table);
  if (!features || result.origin.row_hashes.files == 0 || features->fingerprint == result.origin.features) return {};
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

}  // namespace

std::vector<ColumnSummary> summarise_columns(const Model& model, const RelationView& view,
                                             const std::optional<FeatureInfo>& features, const Database& database,
                                             std::uint64_t nodes) {
  std::vector<ColumnSummary> summaries;
  if (model.encoder && features) {
    const FeatureSchema schema = read_feature_schema(database, *features);
    Summariser summariser(schema, features->nodes, [](const std::string& /*name*/) { return true; });
    FeatureReader reader(database, *features);
    for (Node node = 0; node < nodes && !summariser.empty(); ++node) {
      if (const auto row = summariser.takes(node) ? reader.row(node) : std::nullopt) summariser.add(*row);
    }
    summariser.finish({}, summaries);
  }
  for (std::size_t place = 0; place < view.relations().all.size(); ++place) {
    const RelationInfo& relation = view.relations().all[place];
    if (!relation.has_columns() || relation.name.empty() || relation.name == model.table) continue;
    Summariser summariser(view.columns_of(place), relation.rows, [&](const std::string& name) {
      return std::ranges::any_of(model.aggregates.all, [&](const Aggregate& each) {
        return each.relation == relation.name && each.column == name;
      });
    });
    if (summariser.empty()) continue;
    std::uint32_t count = 0;
    for_each_row(
        view, place, nodes, [&](const Event& /*event*/) { return summariser.takes(count++); },
        [&](std::span<const FeatureEntry> row) { summariser.add(row); });
    summariser.finish(relation, summaries);
  }
  return summaries;
}

DriftWatch::DriftWatch(const std::vector<ColumnSummary>& summaries, const FeatureSchema& schema,
                       std::string_view relation) {
  for (const ColumnSummary& summary : summaries) {
    if (summary.relation != relation) continue;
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

void DriftWatch::warn(const Context& context) const {
  constexpr std::size_t kMostWarnings = 10;

  std::size_t count = 0;
  for (const Watch& watch : watches_) {
    const ColumnSummary& summary = watch.summary;
    const double expected = summary.novelty * static_cast<double>(rows_);
    if (static_cast<double>(watch.strange) <= 1.5 * expected + kBeyondChance * std::sqrt(expected) ||
        ++count > kMostWarnings)
      continue;
    const std::string rows = fmt::format("{} of {}", with_commas(watch.strange), counted(rows_, "row"));
    if (summary.of_categories) {
      context.warn(fmt::format("in {}, the column {} has a category that the model has not seen, such as {}", rows,
                               quote(summary.full_name()),
                               quote(watch.column.categories[static_cast<std::size_t>(watch.example)])),
                   {"check its spelling", "learn again"});
    } else {
      context.warn(
          fmt::format(
              "in {}, the column {} is far out of the range {:g} to {:g} that the model was fitted to, such as {:g}",
              rows, quote(summary.full_name()), summary.lowest, summary.highest, watch.example),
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
      moved.push_back({summary.full_name(), rows_, shift, change});
  }
  return moved;
}

void warn_of_strange_rows(const Model& model, const RelationView& view, const Context& context) {
  std::vector<FeatureEntry> row;
  for (const auto& [place, summary] : watched_relations(model, view)) {
    DriftWatch watch(model.fitted_to, view.columns_of(place), summary->relation);
    for (const std::string_view columns : view.shown_columns(place)) {
      decode_feature_row(columns, row);
      watch.observe(row);
    }
    watch.warn(context);
  }
}

std::vector<MovedColumn> find_moved_columns(const Store& store, const std::string& name, const Context& context) {
  const ResultInfo& result = store.result(name);
  const std::optional<Relations>& relations = store.catalog().relations;
  const std::optional<FeatureInfo> features = store.catalog().features_of(result.table);
  const bool new_rows = relations && relations->fingerprint != result.origin.relations;
  if (result.model.files == 0 || (!new_rows && (!features || features->fingerprint == result.origin.features)))
    return {};
  const Model model = stored_model(store.database(), result, name);
  std::vector<MovedColumn> moved = find_moved_features(store, result, model, context);
  const RelationView view(&store.database(), store.graph(), relations, store.catalog().features);
  for (const auto& [place, summary] : watched_relations(model, view)) {
    context.throw_if_cancelled();
    // Without times, the new rows cannot be told from the old.
    const double until = view.relations().all[place].timed ? summary->until : kAlways;
    DriftWatch watch(model.fitted_to, view.columns_of(place), summary->relation);
    for_each_row(
        view, place, new_rows ? store.graph().nodes : 0,
        [&](const Event& event) { return until == kAlways || event.time > until; },
        [&](std::span<const FeatureEntry> row) { watch.observe(row); });
    std::ranges::move(watch.moved(), std::back_inserter(moved));
  }
  std::ranges::stable_sort(moved, std::greater(), &MovedColumn::shift);
  return moved;
}

}  // namespace tvgraph
