#include "storage/formats/sniff/header.h"

#include <map>
#include <set>
#include <span>

#include "storage/base/text.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/table/record.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Rows = std::span<const SampleRow>;

constexpr std::size_t kMostTitles = 30;

bool is_numeric(std::string_view field) { return is_written_number(field) || is_no_value(field); }

bool is_for_edges(const Purpose& purpose) { return purpose.roles[0] == Role::kSource; }

// Whether `row` holds every name that the user chose, and there is one.
bool has_chosen_names(const Row& row, const Purpose& purpose) {
  bool any = false;
  for (const std::string& choice : purpose.chosen_columns) {
    if (choice.empty() || all_digits(choice)) continue;
    if (!find_name(row, choice)) return false;
    any = true;
  }
  return any;
}

// How many of the needed columns `row` calls by a usual name.
std::size_t usual_names(const Row& row, const Purpose& purpose) {
  std::optional<std::size_t> taken;
  std::size_t count = 0;
  for (const Role role : purpose.roles) {
    taken = find_role(row, role, taken);
    if (taken) ++count;
  }
  return count;
}

// Whether a field of `row` is a value further down, as an id or a class is and a column's name is not.
bool recurs(const SampleRow& row, Rows below) {
  constexpr std::size_t kColumnsTried = 4;
  const auto first = row.fields.begin();
  const auto last = first + std::min(row.filled, kColumnsTried);
  return std::any_of(below.begin(), below.end(), [&](const SampleRow& other) {
    return other.raw != row.raw && std::any_of(other.fields.begin(), other.fields.end(), [&](const std::string& field) {
             return !field.empty() && std::find(first, last, field) != last;
           });
  });
}

// Whether `row` starts with a number or shares a word with another row, as a title does not.
bool holds_id(const SampleRow& row, Rows all) {
  SampleRow words = row;
  std::erase_if(words.fields, is_numeric);
  words.filled = words.fields.size();
  return is_written_number(row.fields[0]) || recurs(words, all);
}

// Whether `row` has a word above a column of numbers or of dates.
bool heads_numbers(const SampleRow& row, Rows below) {
  for (std::size_t column = 0; column < row.filled; ++column) {
    if (row.fields[column].empty()) continue;
    const bool is_word = std::ranges::none_of(row.fields[column], is_digit);
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (const SampleRow& other : below) {
      if (other.marked || column >= other.filled || other.fields[column].empty()) continue;
      ++(is_numeric(other.fields[column]) || (is_word && is_time(other.fields[column])) ? numbers : words);
    }
    if (numbers > 4 * words) return true;  // a few bad lines do not hide a header
  }
  return false;
}

// "protein1 protein2" is a header, but not above "protein2 protein3".
bool heads_pair(const SampleRow& row, Rows below) {
  const std::optional<ColumnPair> pair = find_pair(row.fields);
  return pair && !below.empty() && std::none_of(below.begin(), below.end(), [&](const SampleRow& other) {
           return pair->first < other.filled && simplified(other.fields[pair->first]).starts_with(pair->stem);
         });
}

bool has_number(const SampleRow& row) { return std::any_of(row.fields.begin(), row.fields.end(), is_numeric); }

Doubt slight_if(bool in_doubt) { return in_doubt ? Doubt::kSlight : Doubt::kNone; }

// Whether there are rows, and each has a field in that column that passes.
template <class Test>
bool all_in_column(Rows rows, std::size_t column, const Test& test) {
  return !rows.empty() && std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
    return row.marked || (column < row.fields.size() && test(row.fields[column]));
  });
}

// "V1 V2" or "X1 X2", as R names columns, or Spark's "_c0 _c1"; but not above "V3 V4".
bool has_default_names(const SampleRow& row, Rows below) {
  const std::string stem = row.fields[0].substr(0, row.fields[0].size() - 1);
  if (!is_one_of(stem, "V X _c col column Column Var") || row.filled < 2) return false;
  for (std::size_t column = 0; column < row.filled; ++column) {
    if (row.fields[column] != stem + std::to_string(column + (row.fields[0].back() == '0' ? 0 : 1))) return false;
  }
  return all_in_column(below, 0, [&](const std::string& field) { return !field.starts_with(stem); });
}

// Whether `row` is made of the words that people name columns with, as the rows below it are not.
bool has_column_names(const SampleRow& row, Rows below) {
  const auto count_in = [](const SampleRow& each) {
    return std::count_if(each.fields.begin(), each.fields.begin() + std::min<std::size_t>(each.filled, 16),
                         is_column_name);
  };
  if (below.empty() || row.filled == 0 || count_in(below[0]) > 1 ||
      is_column_name(below[0].filled > 0 ? below[0].fields[0] : ""))
    return false;
  const bool first_is_id =
      row.fields[0].size() > 3 && is_column_name(row.fields[0]) && simplified(row.fields[0]).ends_with("id");
  return first_is_id || count_in(row) >= std::min<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(row.filled), 2) ||
         !find_directed_pairs(row.fields).empty();
}

// Whether `row` stands apart from those below it: they all have digits or marks where it has none, or each of them
// shares a value with another and it shares none.
bool stands_apart(const SampleRow& row, Rows below, const Purpose& purpose) {
  constexpr std::size_t kFewestRows = 5;
  if (below.size() < kFewestRows || below[0].raw == row.raw ||
      (!is_for_edges(purpose) && purpose.roles != std::vector{Role::kLabel}))
    return false;
  const auto is_coded = [](const std::string& field) { return field.find_first_of("0123456789@./:") != kNowhere; };
  if (is_for_edges(purpose) && !is_coded(row.fields[0]) && !is_coded(row.fields[1]) &&
      all_in_column(below, 0, is_coded) && all_in_column(below, 1, is_coded))
    return true;
  std::map<std::string_view, std::size_t> counts;
  const auto ids_of = [](const SampleRow& each) {
    return std::span(each.fields).first(std::min<std::size_t>(each.filled, 2));
  };
  for (const SampleRow& other : below) {
    for (const std::string& field : ids_of(other)) ++counts[field];
  }
  return std::all_of(below.begin(), below.end(), [&](const SampleRow& other) {
    return std::any_of(ids_of(other).begin(), ids_of(other).end(),
                       [&](const std::string& field) { return counts[field] > 1; });
  });
}

// R's write.table names no column for the rows' names, and by default puts those in quotes.
std::optional<TableStart> find_short_header(const std::vector<SampleRow>& rows, const Purpose& purpose) {
  const SampleRow& row = rows[0];
  const Rows below = Rows(rows).subspan(1);
  const bool quoted =
      std::all_of(rows.begin(), rows.end(), [](const SampleRow& each) { return each.raw.starts_with('"'); });
  if (below.empty() || row.marked || row.filled == 0 || row.filled < row.fields.size() || below[0].after_gap)
    return std::nullopt;
  std::set<std::string_view> names;
  bool last_filled = false;
  for (const SampleRow& other : below) {
    if (other.fields.size() != row.filled + 1 || !names.insert(other.fields[0]).second) return std::nullopt;
    last_filled = last_filled || other.filled > row.filled;
  }
  const bool of_matrix = row.filled > 2 && std::all_of(names.begin(), names.end(), [&](std::string_view name) {
                           return std::find(row.fields.begin(), row.fields.end(), name) != row.fields.end();
                         });
  if (of_matrix) return TableStart{0, true, Doubt::kNone, true};
  if (!last_filled || has_number(row) || recurs(row, below)) return std::nullopt;
  const bool numbered = all_in_column(below, 0, all_digits);
  if (quoted && (numbered || row.filled + 1 >= purpose.roles.size()))
    return TableStart{0, true, slight_if(!numbered), true};
  const bool named = has_default_names(row, below) || usual_names(row.fields, purpose) == purpose.roles.size();
  if (!numbered || !named || below[0].fields[0] != "1" || below.back().fields[0] != std::to_string(below.size()))
    return std::nullopt;
  return TableStart{0, true, has_default_names(row, below) ? Doubt::kSlight : Doubt::kGrave, true};
}

// pandas calls columns with no names 0, 1, 2, ... That is also how many a list of edges starts.
std::optional<TableStart> find_numbered_header(const std::vector<SampleRow>& rows, const Purpose& purpose,
                                               const Layout& layout) {
  const SampleRow& row = rows[0];
  const Rows below = Rows(rows).subspan(1);
  if (below.empty() || row.filled == 0 || !layout.first_comment.empty()) return std::nullopt;
  bool unlike = false;
  for (std::size_t column = 0; column < row.filled; ++column) {
    if (row.fields[column] != std::to_string(column)) return std::nullopt;
    // It writes a column of fractions with a point in every value.
    const auto is_unlike = [&](const std::string& field) {
      return field.empty() || !is_numeric(field) || (contains(field, ".") && layout.delimiter != kBlanks);
    };
    const auto is_filled = [&](const SampleRow& other) {
      return column < other.filled && !other.fields[column].empty();
    };
    const bool telling = column == 0 || below.size() > 3 ||
                         (below.size() > 1 && !is_numeric(below[0].filled > column ? below[0].fields[column] : "0"));
    unlike = unlike ||
             (telling && all_in_column(below, column, is_unlike) && std::any_of(below.begin(), below.end(), is_filled));
  }
  const bool ids_are_words = all_in_column(below, 0, [](const std::string& field) { return !is_numeric(field); });
  if (unlike)
    return TableStart{0, true, ids_are_words || purpose.is_wide || row.filled > 3 ? Doubt::kSlight : Doubt::kGrave};
  if (layout.delimiter == kBlanks || row.filled < 2) return std::nullopt;
  if (row.filled > 3 || (purpose.is_wide && row.filled > 2)) return TableStart{0, true, Doubt::kSlight};
  const auto is_not_zero = [](const std::string& field) { return field != "0"; };
  if (!is_for_edges(purpose))
    return all_in_column(below, 0, is_not_zero) ? std::nullopt : std::optional(TableStart{0, false, Doubt::kGrave});
  // In a path or a tree, node 0 may well have that one edge.
  std::size_t next = 0;
  const auto counts_on = [&](const std::string& field) { return field == std::to_string(++next); };
  if (!all_in_column(below, 0, is_not_zero) || !all_in_column(below, 1, is_not_zero) ||
      all_in_column(below, 0, counts_on) || below.size() < 3)
    return std::nullopt;
  const auto is_far = [](const std::string& field) { return field.size() > 2; };
  return TableStart{0, all_in_column(below, 0, is_far) && all_in_column(below, 1, is_far), Doubt::kGrave};
}

// Whether each row below is named after a column of `row`, as in a matrix with a word in its corner.
bool heads_matrix(const SampleRow& row, Rows below) {
  std::set<std::string_view> names(row.fields.begin() + std::min<std::size_t>(row.filled, 1), row.fields.end());
  return row.filled > 3 && below.size() > 2 && std::all_of(below.begin(), below.end(), [&](const SampleRow& other) {
           return other.fields.size() == row.fields.size() && names.erase(other.fields[0]) == 1;
         });
}

// "country,2019,2020,2021"
bool heads_years(const SampleRow& row) {
  const std::uint64_t first = row.filled > 3 ? parse_whole(row.fields[1]).value_or(0) : 0;
  for (std::size_t column = 2; column < row.filled; ++column) {
    if (parse_whole(row.fields[column]) != first + column - 1) return false;
  }
  return first >= 1800 && first <= 2200 && !is_numeric(row.fields[0]);
}

// Whether `row` is a header by the look of it, though it lacks some of the usual names.
bool looks_like_header(const SampleRow& row, Rows below, const Purpose& purpose) {
  if (row.marked || row.filled < purpose.roles.size()) return false;
  const bool lacks_an_end = is_for_edges(purpose) && row.filled == 2 && is_written_number(row.fields[1]);
  if (row.filled > 1 && !lacks_an_end && row.fields[0].empty() && !below.empty() && below[0].filled > 0 &&
      !below[0].fields[0].empty()) {
    return true;  // pandas leaves the index unnamed
  }
  if (is_for_edges(purpose) && heads_matrix(row, below) && heads_numbers(row, below) && !is_numeric(row.fields[0]))
    return true;
  if (purpose.is_wide && heads_years(row)) return true;
  if (has_number(row) || recurs(row, below)) return false;
  if (heads_numbers(row, below) || has_default_names(row, below) || has_column_names(row, below)) return true;
  if (is_for_edges(purpose)) return heads_pair(row, below);
  // One usual name is enough, but "user" and "group" are also what nodes and classes are called.
  return std::any_of(row.fields.begin(), row.fields.end(), [](const std::string& field) {
    return is_one_of(simplified(field), "node nodeid id vertex name label class category share");
  });
}

// The first row that has the table's shape and is not cut off from it, if what stands above can be titles.
std::size_t first_shaped(const std::vector<SampleRow>& rows, std::size_t least) {
  const std::size_t width = common_width(rows, least).width;
  const auto shaped = [&](const SampleRow& row) {
    return !row.marked && row.fields.size() == width && row.filled >= least;
  };
  const std::size_t first = std::find_if(rows.begin(), rows.end(), shaped) - rows.begin();
  return first < std::min(rows.size(), kMostTitles) ? first : 0;
}

}  // namespace

TableStart find_start(const std::vector<SampleRow>& rows, const Purpose& purpose, const Layout& layout,
                      std::optional<bool> header) {
  if (rows.empty() || header == false) return {};
  // The keys of an edge's dictionary may well be the names that a header would have.
  if (!header && is_for_edges(purpose) && rows[0].filled > 2 && rows[0].fields[2].starts_with('{')) return {};
  if (const std::optional<TableStart> start = find_short_header(rows, purpose)) return *start;
  if (const std::optional<TableStart> start = header ? std::nullopt : find_numbered_header(rows, purpose, layout))
    return *start;
  const std::size_t least = purpose.roles.size();
  const auto below = [&](std::size_t row) { return Rows(rows).subspan(row + 1); };
  const std::size_t shaped = first_shaped(rows, least);

  std::size_t rows_above = 0;  // that have the table's shape, since the last empty row
  for (std::size_t i = 0; i < std::min(rows.size(), kMostTitles); ++i) {
    const SampleRow& row = rows[i];
    if (row.after_gap) rows_above = 0;
    const bool named = has_chosen_names(row.fields, purpose) || usual_names(row.fields, purpose) == least;
    const bool fits = below(i).empty() || !row.marked || row.fields.size() == rows[i + 1].fields.size();
    if (named && fits && i == 0)
      return {i, true, slight_if(!header && (least == 1 ? row.filled == 1 : recurs(row, below(i))))};
    // Further down, "start end" may be an edge. One row of group names may stand directly above a header.
    const bool set_apart =
        rows_above == 0 ||
        (rows_above == 1 && (least > 1 || (purpose.is_wide && !has_number(row) && heads_numbers(row, below(i)))));
    if (named && fits && set_apart && !below(i).empty() && !recurs(row, below(i))) return {i, true};
    if (row.marked || row.filled < least || i < shaped) continue;
    if (holds_id(row, rows)) break;
    ++rows_above;
  }

  if (header == true) {
    const std::size_t first =
        std::find_if(rows.begin(), rows.end(), [](const SampleRow& row) { return !row.marked; }) - rows.begin();
    const std::size_t row = first < rows.size() && rows[first].filled >= least ? first : shaped;
    return {row, rows[row].filled > 0};
  }
  // STRING starts its header with a comment mark: "#node1 node2 ...".
  if (shaped > 0 && is_for_edges(purpose) && rows[shaped - 1].marked &&
      rows[shaped - 1].fields.size() == rows[shaped].fields.size() && heads_pair(rows[shaped - 1], below(shaped - 1))) {
    return {shaped - 1, true, Doubt::kSlight};
  }
  if (looks_like_header(rows[shaped], below(shaped), purpose)) return {shaped, true, Doubt::kSlight};

  // With no header, only an empty row tells a title from a bad line.
  const std::size_t first = rows[shaped].after_gap ? shaped : 0;
  const SampleRow& row = rows[first];
  if (row.filled < least || row.marked || has_number(row) || recurs(row, below(first))) return {first};
  return {first, false, stands_apart(row, below(first), purpose) ? Doubt::kGrave : slight_if(least > 1)};
}

Row header_in_comment(std::string_view comment, std::string_view delimiter, std::size_t width, const Purpose& purpose) {
  const std::size_t begin = comment.find_first_not_of("#% \t");
  if (begin == kNowhere) return {};
  for (const std::string_view candidate : {delimiter, kBlanks, std::string_view(",")}) {
    const std::vector<SampleRow> rows = sample_rows(comment.substr(begin), candidate);
    if (rows.empty() || rows[0].filled != width) continue;
    const Row& names = rows[0].fields;
    if (has_chosen_names(names, purpose) || usual_names(names, purpose) == purpose.roles.size()) return names;
  }
  return {};
}

}  // namespace tvgraph::formats
