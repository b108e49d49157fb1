#include "storage/formats/sniff/dialect.h"

#include <fmt/format.h>

#include <array>
#include <map>

#include "storage/base/text.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/reading.h"
#include "storage/formats/table/record.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

struct NamedDelimiter {
  std::string_view name;
  std::string_view delimiter;
};
// Of two that split a table equally well the earlier wins, since it is less likely to stand inside a value.
constexpr std::array<NamedDelimiter, 6> kCharacters = {
    {{"Ctrl-A", "\x01"}, {"Ctrl-_", "\x1F"}, {"tab", "\t"}, {"semicolon", ";"}, {"bar", "|"}, {"comma", ","}}};
constexpr std::string_view kColons = "::";

// Rows that start with a comment mark say nothing of the layout, unless there are no others.
std::vector<SampleRow> evidence(std::string_view text, std::string_view delimiter) {
  std::vector<SampleRow> rows = sample_rows(text, delimiter);
  const auto marked = [](const SampleRow& row) { return row.marked; };
  if (!std::all_of(rows.begin(), rows.end(), marked)) std::erase_if(rows, marked);
  return rows;
}

template <class Test>
bool all_fields(const std::vector<SampleRow>& rows, const Test& test) {
  return std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
    return std::all_of(row.fields.begin(), row.fields.begin() + row.filled, test);
  });
}

// As NetworkX writes an edge's attributes.
bool ends_in_dictionaries(const std::vector<SampleRow>& rows) {
  const auto has_one = [](const SampleRow& row) {
    return row.filled > 2 && row.fields[2].starts_with('{') && row.fields[row.filled - 1].ends_with('}');
  };
  return std::any_of(rows.begin(), rows.end(), has_one) &&
         std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) { return row.filled == 2 || has_one(row); });
}

// MovieLens parts its columns with "::", but so do C++ and IPv6 the parts of an id.
bool colons_explain(std::string_view text, bool another_does) {
  if (!contains(text, kColons)) return false;
  const std::vector<SampleRow> rows = evidence(text, kColons);
  if (rows.empty() || 10 * common_width(rows, 2).rows < 9 * rows.size()) return false;
  const auto is_numbered = [](const SampleRow& row) { return row.filled > 0 && all_digits(row.fields[0]); };
  return !another_does || std::all_of(rows.begin() + (rows.size() > 1 ? 1 : 0), rows.end(), is_numbered);
}

// Whether blanks are the real delimiter of a table that `rival` splits too, as in "1 2\t0.5" and "a b 0,5".
bool blanks_explain(const std::vector<SampleRow>& by_blanks, const CommonWidth& blanks, std::string_view rival,
                    const CommonWidth& rivals) {
  if (ends_in_dictionaries(by_blanks)) return true;
  if (blanks.rows < by_blanks.size()) return false;
  if (rival == "\t") {
    return blanks.rows > rivals.rows || (blanks.width > rivals.width && all_fields(by_blanks, parse_number));
  }
  if (rival != ",") return false;
  const bool ids_have_none = std::none_of(by_blanks.begin(), by_blanks.end(), [&](const SampleRow& row) {
    return contains(row.fields[0], ",") || (blanks.width > 2 && contains(row.fields[1], ","));
  });
  const auto number_or_none = [](const std::string& field) {
    return !contains(field, ",") || is_written_number(field);
  };
  return ids_have_none && all_fields(by_blanks, number_or_none) &&
         (blanks.width > 2 || blanks.rows > rivals.rows || all_fields(by_blanks, is_written_number));
}

}  // namespace

std::vector<SampleRow> sample_rows(std::string_view text, std::string_view delimiter) {
  std::vector<SampleRow> rows;
  Record record;
  std::size_t fields = 0;
  bool gap = false;
  for (std::string_view rest = text; !rest.empty() && rows.size() < kSampledRows && fields < kSampledFields;) {
    const std::size_t begin = text.size() - rest.size();
    record.take(rest, delimiter);
    if (record.filled() == 0 && record.fault == nullptr) {
      gap = gap || !record.marked;
      continue;
    }
    const std::size_t kept = delimiter == kBlanks ? record.filled() : record.fields.size();
    rows.push_back({Row(record.fields.begin(), record.fields.begin() + kept), record.filled(), record.raw, begin,
                    text.size() - rest.size(), record.marked, gap});
    fields += kept;
    gap = false;
  }
  return rows;
}

CommonWidth common_width(const std::vector<SampleRow>& rows, std::size_t least) {
  std::map<std::size_t, std::size_t> counts;
  CommonWidth common = {least, 0};
  for (const SampleRow& row : rows) {
    const std::size_t width = row.fields.size();
    if (width >= least && ++counts[width] > common.rows) common = {width, counts[width]};
  }
  return common;
}

std::string_view detect_delimiter(std::string_view text, bool list) {
  std::string_view best = kNoDelimiter;
  CommonWidth best_width;
  for (const NamedDelimiter& candidate : kCharacters) {
    if (text.find(candidate.delimiter) == kNowhere) continue;
    const std::vector<SampleRow> rows = evidence(text, candidate.delimiter);
    const CommonWidth width = common_width(rows, 2);
    if (!list && ends_in_dictionaries(rows)) return candidate.delimiter;
    if (width.rows <= best_width.rows) continue;
    // In a list, a delimiter that some of the rows lack is part of an id. Titles may stand before the rows.
    const auto is_whole = [](const SampleRow& row) { return row.fields.size() < 2; };
    if (list && (2 * width.rows <= rows.size() ||
                 std::any_of(std::find_if_not(rows.begin(), rows.end(), is_whole), rows.end(), is_whole))) {
      continue;
    }
    best = candidate.delimiter;
    best_width = width;
  }

  const std::vector<SampleRow> rows = evidence(text, kBlanks);
  const CommonWidth blanks = common_width(rows, 2);
  if (colons_explain(text, list || std::max(best_width.rows, blanks.rows) == rows.size())) return kColons;
  if (list) {
    if (best != kNoDelimiter || rows.empty() || blanks.rows < rows.size()) return best;
    // "New York" is one id, and "17 Paris" an id with a name.
    const bool numbered =
        std::all_of(rows.begin(), rows.end(), [](const SampleRow& row) { return all_digits(row.fields[0]); });
    return numbered || is_one_of(simplified(rows[0].fields[0]), "id vertex") ? kBlanks : kNoDelimiter;
  }
  if (best == kNoDelimiter || blanks_explain(rows, blanks, best, best_width)) return kBlanks;
  // Ids often hold blanks, so blanks win only where the other delimiter is rare.
  return blanks.rows > 2 * best_width.rows ? kBlanks : best;
}

Row split_list(std::string_view text) {
  constexpr std::string_view kBetween = " ,;|[](){}'";
  Row items;
  for (std::size_t begin = text.find_first_not_of(kBetween); begin != kNowhere;) {
    const std::size_t end = std::min(text.find_first_of(kBetween, begin), text.size());
    items.emplace_back(text.substr(begin, end - begin));
    begin = text.find_first_not_of(kBetween, end);
  }
  return items;
}

std::string parse_delimiter(std::string_view name) {
  for (const NamedDelimiter& known : kCharacters) {
    if (lower(name) == lower(known.name)) return std::string(known.delimiter);
  }
  if (name == "blanks" || name == "space") return std::string(kBlanks);
  if (name == "none") return std::string(kNoDelimiter);
  if (name == "\\t") return "\t";
  if (is_one_of(name, "^A \\001 \\x01 \\u0001")) return "\x01";
  // A word is more likely a name that is not one of these.
  const bool is_word = std::all_of(name.begin(), name.end(), is_letter);
  if (!is_word && name.size() <= kLongestDelimiter && name.find_first_of("\"\r\n") == kNowhere &&
      utf8_prefix(name) == name.size())
    return std::string(name);
  throw UsageError(
      fmt::format("the delimiter {} is unknown; use tab, comma, semicolon, bar, blanks, none, or the text itself: up "
                  "to 16 bytes, not all letters, with no quote or line end",
                  quote(name)));
}

std::string describe_delimiter(std::string_view delimiter) {
  for (const NamedDelimiter& known : kCharacters) {
    if (delimiter == known.delimiter) return fmt::format("{}-separated", known.name);
  }
  if (delimiter == kBlanks) return "blank-separated";
  return delimiter == kNoDelimiter ? "one value a line" : "separated by " + quote(delimiter);
}

}  // namespace tvgraph::formats
