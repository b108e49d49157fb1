#include "storage/formats/sniff/id_column.h"

#include "storage/base/phrase.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kColumnsTried = 64;
constexpr std::size_t kMostCandidates = 8;

// The higher, the likelier to have the ids.
int rank_of(const Layout& layout, std::size_t column, const ColumnValues& values, bool is_first) {
  const std::string_view name = values.name();
  if (is_surely_id(name)) return 6;
  const bool named_so = names_nodes(name) && !names_relatives(name) && !names_row_key(name) && values.all_different();
  if (named_so && is_first && simplified(name).ends_with("id")) return 5;
  if (column == find_role(layout.header, Role::kNode) && !names_row_key(name)) return 4;
  if (layout.is_index(column) && !name.empty() && !names_row_key(name)) return 4;
  // pandas' index stands before the ids, if there are any.
  const bool after_index = column == 1 && layout.width > 2 && !layout.header.empty() &&
                           (layout.header[0].empty() || names_row_key(layout.header[0]));
  if (named_so && after_index && (simplified(name).ends_with("id") || ColumnValues(layout, 0).counts_rows())) return 3;
  if (is_first) return values.all_different() || names_nodes(name) ? 2 : 0;
  return named_so ? 1 : -1;
}

}  // namespace

std::vector<std::size_t> find_id_columns(const Layout& layout, const FeatureFileOptions& options,
                                         const Reading& reading) {
  if (!options.id_column.empty()) return {layout.chosen_column(options.id_column, "feature_id")};
  const std::optional<std::size_t> named = find_role(layout.header, Role::kNode);
  if (options.first_id) {
    if (!named || !is_surely_id(layout.header[*named])) return {};
    reading.context.warn(Place(layout.file), phrase("has its ids in {}, so {} is not used for it",
                                                    layout.describe_column(*named), option("first_id")));
    return {*named};
  }
  if (const std::optional<std::size_t> earlier = layout.find_column(reading.recall("feature_id"))) return {*earlier};

  std::vector<std::pair<int, std::size_t>> ranked;
  for (std::size_t column = 0; column < layout.width; ++column) {
    if (column >= kColumnsTried && column != named && !layout.is_index(column)) continue;
    const ColumnValues values(layout, column);
    if (values.has_lists()) continue;
    const int rank = rank_of(layout, column, values, ranked.empty());
    // Any column of whole numbers has some that are nodes, by chance.
    const bool could_be = values.all_different() && values.has_words() && !names_relatives(values.name());
    if (rank >= 0 || could_be) ranked.emplace_back(-rank, column);
  }
  std::ranges::sort(ranked);
  std::vector<std::size_t> columns;
  for (const auto& [rank, column] : ranked) {
    const ColumnValues values(layout, column);
    if (columns.empty() && values.has_mostly_fractions()) {
      throw InputError(Place(layout.file), layout.describe_column(column) + " has fractions, and not the nodes' ids",
                       {phrase("name the ids' column with {}", option("feature_id")),
                        phrase("number the rows with {}", option("first_id"))});
    }
    if (columns.empty() || (values.all_different() && !values.has_fractions() && columns.size() < kMostCandidates &&
                            (!values.has_numbers() || names_nodes(values.name()) || ranked[0].first > -6)))
      columns.push_back(column);
  }
  return columns;
}

IdProbe::IdProbe(const Layout& layout, const std::vector<std::size_t>& columns,
                 const std::vector<IdSpelling>& spellings)
    : samples_(columns.size()) {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const ColumnValues column(layout, columns[i]);
    for (const std::string_view value : column.values()) {
      if (value.size() + spellings[i].prefix.size() < kLongestId / 2) samples_[i].add_node(spellings[i].of(value));
    }
    for (const std::uint64_t key : samples_[i].keys()) {
      found_[key] = false;
      filter_[slot_of(key)] = true;
    }
  }
}

void IdProbe::observe(const EdgeBatch& batch) {
  for (const std::uint64_t key : batch.keys()) {
    if (!filter_[slot_of(key)]) continue;
    if (const auto entry = found_.find(key); entry != found_.end()) entry->second = true;
  }
}

void IdProbe::observe(const std::function<bool(std::string_view)>& has_node) {
  EdgeBatch stored;
  for (const EdgeBatch& sample : samples_) {
    sample.for_each([&](std::string_view id, std::string_view /*again*/, double /*weight*/) {
      if (has_node(id)) stored.add_node(id);
    });
  }
  observe(stored);
}

std::size_t IdProbe::best() const {
  std::vector<double> shares;
  for (const EdgeBatch& sample : samples_) {
    const auto found = std::ranges::count_if(sample.keys(), [&](std::uint64_t key) { return found_.at(key); });
    // A column that repeats its values is the less likely for that.
    shares.push_back(static_cast<double>(found) * (shares.empty() ? 2 : 1));
  }
  return std::ranges::max_element(shares) - shares.begin();
}

}  // namespace tvgraph::formats
