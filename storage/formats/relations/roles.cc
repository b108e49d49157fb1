#include "storage/formats/relations/roles.h"

#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// "atom" for "atom1_id" and for "atoms".
std::string stem_of(std::string_view name) {
  std::string stem = simplified(name);
  for (const std::string_view ending : {"id", "key"}) {
    if (stem.size() > ending.size() && stem.ends_with(ending)) stem.resize(stem.size() - ending.size());
  }
  std::erase_if(stem, is_digit);
  if (stem.ends_with("ies")) return stem.replace(stem.size() - 3, 3, "y");
  if (stem.size() > 2 && stem.ends_with('s') && !stem.ends_with("ss") && !stem.ends_with("us")) stem.pop_back();
  return stem;
}

bool could_hold_ids(const SurveyedTable& table, std::size_t column) {
  const ColumnSketch& values = table.sketches[column];
  return values.filled > 0 && values.fractions == 0 && values.dates < values.filled && !table.is_feature[column];
}

bool could_be_key(const SurveyedTable& table, std::size_t column) {
  return could_hold_ids(table, column) && table.sketches[column].filled == table.rows &&
         table.sketches[column].all_different() && std::ranges::count(table.ends, column) == 0;
}

bool has_ends_of_one_kind(const SurveyedTable& table) {
  return !name_two_kinds(table.columns[table.ends[0]], table.columns[table.ends[1]]);
}

// How sure it is that a column names the rows of a table by that key; 0 for not at all.
double link_strength(const SurveyedTable& from, std::size_t column, const SurveyedTable& to, std::size_t key) {
  const ColumnSketch& values = from.sketches[column];
  const ColumnSketch& keys = to.sketches[key];
  if (!could_hold_ids(from, column) || (&from == &to && column == key)) return 0;
  const std::string& name = from.columns[column];
  const std::string stem = stem_of(name);
  const std::string table = stem_of(to.name);
  const bool named =
      (!table.empty() && stem.ends_with(table)) || (&from != &to && name == to.columns[key] && !is_surely_id(name));
  const double share = values.share_in(keys);  // NaN where a few values are beside very many
  if (named) return share < 0.5 ? 0 : 2 + (stem == table ? 1 : 0) + static_cast<double>(table.size()) / 1000;
  if (column == from.key || is_surely_id(name) || !(share > 0)) return 0;
  if (std::ranges::count(from.ends, column) > 0 && (share >= 0.995 || has_ends_of_one_kind(from))) return share;
  if (values.wholes < values.filled) return share >= 0.9 && values.distinct() > 1 ? 1 + share : 0;
  // A count, as of previous attempts, has far fewer values than a table has parents.
  const bool many = 2 * values.distinct() >= std::sqrt(keys.distinct());
  if (&from == &to) return names_relatives(name) && many && share >= 0.9 ? share : 0;
  // Small whole numbers are among any keys that count from 1, so these must reach all over them.
  const bool spread = values.distinct() >= 0.3 * keys.distinct() && values.distinct() >= 20 &&
                      values.greatest - values.least >= 0.9 * (keys.greatest - keys.least);
  return share >= 0.995 && spread && !names_property(name) ? values.distinct() / keys.distinct() / 2 : 0;
}

// The one that other tables name most surely; or else the one that is called so, or the first.
void choose_key(SurveyedTable& table, std::span<const SurveyedTable> tables) {
  if (table.key || table.numbered) return;
  double best = 0;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    if (!could_be_key(table, column)) continue;
    const std::string& name = table.columns[column];
    const bool is_called_so =
        is_surely_id(name) || stem_of(name) == stem_of(table.name) || (column == 0 && names_row_key(name));
    double merit = is_called_so ? 0.4 : (!table.ends.empty() ? 0 : (column == 0 ? 0.2 : (names_nodes(name) ? 0.1 : 0)));
    for (const SurveyedTable& other : tables) {
      for (std::size_t link = 0; &other != &table && link < other.columns.size(); ++link) {
        // Of two tables whose keys match, the one that the name speaks of is the parent.
        if (!could_be_key(other, link) || stem_of(other.columns[link]) == stem_of(table.name) ||
            name == other.columns[link])
          merit += link_strength(other, link, table, column);
      }
    }
    if (merit > best) std::tie(best, table.key) = std::pair(merit, column);
  }
}

void choose_links(SurveyedTable& table, std::span<const SurveyedTable> tables) {
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    double best = 0;
    for (const SurveyedTable& other : tables) {
      // A key is also a link only to the table that it is named for.
      if (!other.key || (column == table.key && stem_of(table.columns[column]) != stem_of(other.name))) continue;
      const double strength = link_strength(table, column, other, *other.key);
      if (strength > best) std::tie(best, table.links[column]) = std::pair(strength, other.name);
    }
  }
}

// Ids of things that no table lists, such as devices: called so, repeated, and too many to be categories.
void add_unlisted_links(SurveyedTable& table, std::span<const SurveyedTable> tables) {
  constexpr double kManyValues = 200;
  const auto is_listed = [&](const std::string& name) {
    return std::ranges::count(tables, name, &SurveyedTable::name) > 0;
  };
  for (const std::size_t end : table.ends) {
    const auto other = table.links.find(table.ends[0] + table.ends[1] - end);
    if (has_ends_of_one_kind(table))
      table.links.try_emplace(end, other != table.links.end() ? other->second : (is_listed("node") ? "nodes" : "node"));
  }
  for (std::size_t column = 0; column < table.columns.size() && (!table.key || !table.links.empty()); ++column) {
    const ColumnSketch& values = table.sketches[column];
    const std::string stem = stem_of(table.columns[column]);
    const bool many = values.distinct() >= kManyValues && !values.all_different() &&
                      names_nodes(table.columns[column]) && !stem.ends_with("name");
    if (column != table.key && could_hold_ids(table, column) && !stem.empty() && !is_listed(stem) &&
        (many || std::ranges::count(table.ends, column) > 0))
      table.links.try_emplace(column, stem);
  }
}

// A date that every row has, other than a birthday; in a table of events, a number that is called a time will do.
void choose_time(SurveyedTable& table) {
  int best = 0;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    const ColumnSketch& values = table.sketches[column];
    const std::string name = simplified(table.columns[column]);
    if (table.is_feature[column] || column == table.key || table.links.contains(column) || values.filled < table.rows ||
        table.rows == 0)
      continue;
    const auto has = [&](std::initializer_list<std::string_view> words) {
      return std::ranges::any_of(words, [&](std::string_view word) { return contains(name, word); });
    };
    if (has({"birth", "dob", "born", "updat", "modif", "last", "expir", "due", "clos"}) || name.starts_with("end"))
      continue;
    const bool is_called_so = name.starts_with("time") || name.starts_with("date") || name.ends_with("date") ||
                              is_one_of(name, "at ts day step");
    const bool is_number = values.wholes + values.fractions == values.filled;
    const int merit = values.dates == values.filled ? (is_called_so || has({"creat", "open"}) ? 3 : 2)
                                                    : (is_number && is_called_so && !table.key ? 1 : 0);
    if (merit > best) std::tie(best, table.time) = std::pair(merit, column);
  }
}

}  // namespace

void propose_roles(std::span<SurveyedTable> tables) {
  for (SurveyedTable& table : tables) choose_key(table, tables);
  for (SurveyedTable& table : tables) choose_links(table, tables);
  for (SurveyedTable& table : tables) add_unlisted_links(table, tables);
  for (SurveyedTable& table : tables) choose_time(table);
}

}  // namespace tvgraph::formats
