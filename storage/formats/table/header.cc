#include "storage/formats/table/header.h"

#include <span>

#include "storage/formats/table/record.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/numbers.h"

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

// Whether `row` has a word above a column of numbers.
bool heads_numbers(const SampleRow& row, Rows below) {
  for (std::size_t column = 0; column < row.filled; ++column) {
    if (row.fields[column].empty()) continue;
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (const SampleRow& other : below) {
      if (other.marked || column >= other.filled || other.fields[column].empty()) continue;
      ++(is_numeric(other.fields[column]) ? numbers : words);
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

// Whether `row` is a header by the look of it, though it lacks some of the usual names.
bool looks_like_header(const SampleRow& row, Rows below, const Purpose& purpose) {
  if (row.marked || row.filled < purpose.roles.size()) return false;
  const bool lacks_an_end = is_for_edges(purpose) && row.filled == 2 && is_written_number(row.fields[1]);
  if (row.filled > 1 && !lacks_an_end && row.fields[0].empty() && !below.empty() && below[0].filled > 0 &&
      !below[0].fields[0].empty()) {
    return true;  // pandas leaves the index unnamed
  }
  if (has_number(row) || recurs(row, below)) return false;
  if (heads_numbers(row, below)) return true;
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

TableStart find_start(const std::vector<SampleRow>& rows, const Purpose& purpose, std::optional<bool> header) {
  if (rows.empty() || header == false) return {};
  const std::size_t least = purpose.roles.size();
  const auto below = [&](std::size_t row) { return Rows(rows).subspan(row + 1); };
  const std::size_t shaped = first_shaped(rows, least);

  std::size_t rows_above = 0;  // that have the table's shape, since the last empty row
  for (std::size_t i = 0; i < std::min(rows.size(), kMostTitles); ++i) {
    const SampleRow& row = rows[i];
    if (row.after_gap) rows_above = 0;
    const bool named = has_chosen_names(row.fields, purpose) || usual_names(row.fields, purpose) == least;
    const bool fits = below(i).empty() || !row.marked || row.fields.size() == rows[i + 1].fields.size();
    if (named && fits && i == 0) return {i, true, !header && (least == 1 ? row.filled == 1 : recurs(row, below(i)))};
    // Further down, "start end" may be an edge. One row of group names may stand directly above a header.
    const bool set_apart = rows_above == 0 || (rows_above == 1 && least > 1);
    if (named && fits && set_apart && !below(i).empty() && !recurs(row, below(i))) return {i, true, false};
    if (row.marked || row.filled < least || i < shaped) continue;
    if (holds_id(row, rows)) break;
    ++rows_above;
  }

  if (header == true) {
    const std::size_t first =
        std::find_if(rows.begin(), rows.end(), [](const SampleRow& row) { return !row.marked; }) - rows.begin();
    const std::size_t row = first < rows.size() && rows[first].filled >= least ? first : shaped;
    return {row, rows[row].filled > 0, false};
  }
  // STRING starts its header with a comment mark: "#node1 node2 ...".
  if (shaped > 0 && is_for_edges(purpose) && rows[shaped - 1].marked &&
      rows[shaped - 1].fields.size() == rows[shaped].fields.size() && heads_pair(rows[shaped - 1], below(shaped - 1))) {
    return {shaped - 1, true, true};
  }
  if (looks_like_header(rows[shaped], below(shaped), purpose)) return {shaped, true, true};

  // With no header, only an empty row tells a title from a bad line.
  const std::size_t first = rows[shaped].after_gap ? shaped : 0;
  const SampleRow& row = rows[first];
  return {first, false,
          least > 1 && row.filled >= least && !row.marked && !has_number(row) && !recurs(row, below(first))};
}

Row header_in_comment(std::string_view comment, char delimiter, std::size_t width, const Purpose& purpose) {
  const std::size_t begin = comment.find_first_not_of("#% \t");
  if (begin == kNowhere) return {};
  for (const char candidate : {delimiter, kBlanks, ','}) {
    const std::vector<SampleRow> rows = sample_rows(comment.substr(begin), candidate);
    if (rows.empty() || rows[0].filled != width) continue;
    const Row& names = rows[0].fields;
    if (has_chosen_names(names, purpose) || usual_names(names, purpose) == purpose.roles.size()) return names;
  }
  return {};
}

}  // namespace tvgraph::formats
