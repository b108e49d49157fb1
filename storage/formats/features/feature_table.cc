#include "storage/formats/features/feature_table.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/dialect.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// "x[0]" names the first element of a typed table's lists x, where the table has no column of that name.
std::optional<std::pair<std::size_t, std::size_t>> find_element(const Layout& layout, std::string_view name) {
  const std::size_t mark = name.rfind('[');
  if (layout.typed.empty() || mark == kNowhere || !name.ends_with(']') || std::ranges::count(layout.header, name) > 0)
    return std::nullopt;
  const std::optional<std::size_t> column = find_name(layout.header, name.substr(0, mark));
  const std::optional<std::uint64_t> place = parse_whole(name.substr(mark + 1, name.size() - mark - 2));
  return column && place && ColumnValues(layout, *column).has_lists() ? std::optional(std::pair(*column, *place))
                                                                      : std::nullopt;
}

}  // namespace

bool numbers_rows(const Layout& layout, std::size_t column) {
  const std::string_view name = column < layout.header.size() ? std::string_view(layout.header[column]) : "?";
  if (name == "Unnamed: 0" || name.starts_with("Unnamed: 0.") || (column == 0 && name.empty())) return true;
  if (layout.is_index(column)) return ColumnValues(layout, column).counts_rows();
  return column == 0 && name == "index" && ColumnValues(layout, 0).all_different();
}

Purpose FeatureTable::purpose(const FeatureFileOptions& options, const Reading& reading) {
  Purpose purpose = {.roles = {Role::kNode}, .chosen_columns = options.columns, .is_wide = true};
  const bool chosen = !options.id_column.empty() || !options.columns.empty();
  purpose.chosen_columns.push_back(chosen ? options.id_column : reading.recall("feature_id"));
  return purpose;
}

FeatureTable::FeatureTable(Table& table, std::vector<std::size_t> ids, const FeatureFileOptions& options,
                           const Sides& sides, Reading& reading, FeatureLog& log,
                           const std::function<void(Cells)>& watch)
    : layout_(table.layout),
      reading_(reading),
      log_(log),
      ids_(std::move(ids)),
      first_id_(options.first_id.value_or(0)),
      encoder_(log, reading) {
  for (const std::size_t id : ids_) {
    const std::string side = layout_.side_named_by(id);
    spellings_.emplace_back(
        reading, (sides.any || sides.known.contains(side)) && !ColumnValues(layout_, id).has_sides() ? side : "");
  }
  choose_columns(options, log);
  if (ids_.size() > 1) probe_.emplace(layout_, ids_, spellings_);
  read_rows(table, watch);
  encoder_.settle();
}

void FeatureTable::choose_columns(const FeatureFileOptions& options, const FeatureLog& log) {
  std::set<std::size_t> chosen;
  for (const std::string& name : options.columns) {
    const auto element = find_element(layout_, name);
    if (element) chosen_elements_[element->first].insert(element->second);
    chosen.insert(element ? element->first : layout_.chosen_column(name, "feature_columns"));
  }
  // What the user calls a feature has no ids.
  const auto is_feature = [&](std::size_t column) {
    return chosen.contains(column) || std::ranges::count(log.kept_columns, layout_.name_of(column)) > 0;
  };
  for (std::size_t i = ids_.size(); i-- > 1;) {
    if (!is_feature(ids_[i]) && !log.options.types.contains(layout_.name_of(ids_[i]))) continue;
    ids_.erase(ids_.begin() + static_cast<std::ptrdiff_t>(i));
    spellings_.erase(spellings_.begin() + static_cast<std::ptrdiff_t>(i));
  }
  if (!ids_.empty() && (chosen.contains(ids_[0]) || log.options.types.contains(layout_.name_of(ids_[0])))) {
    throw InputError(Place(layout_.file), layout_.describe_column(ids_[0]) + " has the ids, so it is no feature",
                     {phrase("name the ids' column with {}", option("feature_id"))});
  }
  for (std::size_t column = 0; options.columns.empty() && column < layout_.width; ++column) {
    const bool is_asked_for = is_feature(column) || log.options.types.contains(layout_.name_of(column));
    if (ids_ == std::vector{column}) continue;
    if (is_asked_for || (!numbers_rows(layout_, column) && !layout_.is_unreadable(column))) {
      chosen.insert(column);
    } else if (!layout_.is_unreadable(column) && (ids_.empty() || column != ids_[0])) {
      reading_.context.note(Place(layout_.file),
                            layout_.describe_column(column) + " is taken for row numbers, and left out",
                            {phrase("to use it, name the features with {}", option("feature_columns"))});
    }
  }
  for (const std::string& name : options.ignored_columns) {
    const auto element = find_element(layout_, name);
    element ? void(ignored_elements_[element->first].insert(element->second))
            : void(chosen.erase(layout_.chosen_column(name, "ignore_columns")));
  }
  for (std::size_t column = 0; column < layout_.width; ++column) {
    const std::string name = layout_.name_of(column);
    if (!chosen.contains(column)) {
      if (ids_ != std::vector{column} && !layout_.is_unreadable(column)) encoder_.leave_out(name);
      continue;
    }
    if (encoder_.column(name) < columns_.size()) encoder_.column(fmt::format("{} (column {})", name, column + 1));
    if (!options.columns.empty()) encoder_.take_in(name);
    columns_.push_back(column);
  }
}

Cell FeatureTable::picked_elements(std::size_t column, const Cell& list) {
  if (list.type != Cell::Type::kList) return list;
  items_.clear();
  for (std::size_t i = 0; i < list.item_count; ++i) {
    if ((chosen_elements_[column].empty() || chosen_elements_[column].contains(i)) &&
        !ignored_elements_[column].contains(i))
      items_.push_back(list.items[i]);
  }
  return {.type = list.type, .items = items_.data(), .item_count = items_.size()};
}

void FeatureTable::read_rows(Table& table, const std::function<void(Cells)>& watch) {
  // Between blanks an empty cell cannot be seen, and would shift the cells after it.
  const std::size_t least =
      layout_.delimiter == kBlanks && layout_.width > 1 ? layout_.width : (ids_.empty() ? 0 : ids_[0] + 1);
  const UsedColumns used{.ids = ids_, .values = columns_, .width = {least, layout_.width}};
  std::vector<std::string> ids(std::max<std::size_t>(ids_.size(), 1));
  std::uint64_t rows = 0;
  const bool picks = !chosen_elements_.empty() || !ignored_elements_.empty();
  const auto add = [&](Cells row, std::uint64_t line) {
    for (std::size_t i = 0; i < ids_.size(); ++i) ids[i] = row[ids_[i]].text;
    if (watch) watch(row);
    encoder_.start_row(line, ids);
    for (std::size_t i = 0; i < columns_.size(); ++i)
      encoder_.add(i, picks ? picked_elements(columns_[i], row[columns_[i]]) : row[columns_[i]]);
    ++rows;
  };
  if (!ids_.empty()) {
    table.for_each_row(used, add);
  } else {
    table.for_each_numbered_row(used, [&](Cells row, std::uint64_t line, std::uint64_t index) {
      ids[0] = std::to_string(first_id_ + index);
      add(row, line);
    });
  }
  layout_.check_declared_rows(rows, reading_.context);
  if (rows > 2 && is_one_of(ids[0].substr(ids[0].starts_with("Grand ") ? 6 : 0), "Total Totals TOTAL Total: Sum SUM")) {
    reading_.context.warn(Place(layout_.file), "the last row is read as the node " + quote(ids[0]),
                          {"if it sums up the others, take it out"});
  }
}

std::string FeatureTable::finish(const std::set<std::size_t>& other_columns) {
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (other_columns.contains(columns_[i])) encoder_.drop(i);
  }
  const auto say = [&](const std::string& nodes) {
    reading_.context.note(Place(layout_.file),
                          phrase("{}; features of the nodes {}{}", layout_.describe_kind(), nodes, layout_.remark));
  };
  if (ids_.empty()) {
    if (!log_.only_described) say(fmt::format("from {}, a row each", first_id_));
    encoder_.finish(0, IdSpelling(reading_));
    return {};
  }
  const std::size_t place = probe_ ? probe_->best() : 0;
  const std::size_t id = ids_[place];
  say("in " + layout_.describe_column(id) + (place > 0 ? ", whose values the graph has" : ""));
  reading_.note_id_type(layout_.type_of(id));
  reading_.remember("feature_id", layout_.name_to_remember(id));
  log_.ids_are_named = place > 0 || names_nodes(layout_.name_of(id));
  const auto found = std::ranges::find(columns_, id);
  if (found != columns_.end()) encoder_.drop(found - columns_.begin());
  encoder_.finish(place, spellings_[place]);
  return spellings_[place].prefix;
}

}  // namespace tvgraph::formats
