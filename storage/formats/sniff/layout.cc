#include "storage/formats/sniff/layout.h"

#include <fmt/format.h>
#include <xxhash.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/sniff/dialect.h"
#include "storage/formats/sniff/header.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// Whole lines from the stream's start: a block of them, or more where they are long.
std::string_view peek_lines(Stream& stream, std::uint64_t line) {
  constexpr std::uint64_t kEnoughLines = 16;
  for (std::size_t wanted = Stream::kBlock;; wanted *= 4) {
    const std::string_view text = stream.peek(wanted).substr(0, wanted);
    if (text.size() < wanted) return text;
    const std::string_view lines = whole_lines(text);
    if (wanted >= kLongestLine && lines.empty()) fail_long_line(stream, line);
    if (wanted >= kLongestLine || count_line_ends(lines) >= kEnoughLines) return lines;
  }
}

struct Preamble {
  std::string last_comment;
  std::optional<std::string> delimiter;  // from the line "sep=;" that Excel reads
};

// word2vec's first line is the number of rows and of numbers in each, which follow an id.
std::optional<std::uint64_t> rows_of_word2vec(std::string_view line, std::string_view below) {
  const std::optional<std::uint64_t> rows = parse_whole(take_word(line));
  const std::uint64_t length = parse_whole(trim(line)).value_or(0);
  std::uint64_t words = 0;
  for (std::string_view next = take_line(below); !take_word(next).empty();) ++words;
  return length > 1 && words == length + 1 ? rows : std::nullopt;
}

Preamble skip_preamble(Stream& stream, bool is_wide, Layout& layout) {
  Preamble preamble;
  for (std::string_view text; !text.empty() || !(text = peek_lines(stream, layout.first_line)).empty();) {
    const std::size_t size = text.size();
    const std::string_view line = take_line(text);
    if (is_plain_comment(line)) {
      preamble.last_comment = trim(line);
      if (layout.first_line == 1) layout.first_comment = line;
      // KONECT's second line is "% EDGES NODES NODES".
      std::string_view counts = line.substr(line.find_first_of("%#") + 1);
      if (layout.first_line == 2 && !layout.konect_kind().empty())
        layout.declared_rows = parse_whole(take_word(counts));
    } else if (const auto rows = layout.first_line == 1 && is_wide ? rows_of_word2vec(line, text) : std::nullopt) {
      layout.declared_rows = rows;
      preamble.delimiter = kBlanks;
    } else if (line.size() == 5 && lower(line).starts_with("sep=") && contains(",;|\t", line.substr(4))) {
      preamble.delimiter = line.substr(4);
    } else if (!trim(line).empty()) {
      break;
    }
    layout.empty_lines_above = trim(line).empty() ? layout.empty_lines_above + 1 : 0;
    stream.skip(size - text.size());
    ++layout.first_line;
  }
  return preamble;
}

std::string choose_delimiter(std::string_view text, bool list, const TextOptions& options, const Preamble& preamble) {
  if (!options.delimiter.empty()) return parse_delimiter(options.delimiter);
  return preamble.delimiter ? *preamble.delimiter : std::string(detect_delimiter(text, list));
}

// Whether no row has a second field, or the first is just "id" and the others may be names with blanks in them.
bool is_list(std::string_view text, Role role, const TextOptions& options, const Preamble& preamble) {
  const std::string delimiter = choose_delimiter(text, false, options, preamble);
  const std::vector<SampleRow> rows = sample_rows(text, delimiter);
  const auto is_single = [](const SampleRow& row) { return row.fields.size() < 2 || row.marked; };
  if (rows.empty() || !is_single(rows[0])) return false;
  if (std::all_of(rows.begin(), rows.end(), is_single)) return !rows.back().marked || rows.back().filled < 2;
  return delimiter == kBlanks && options.delimiter.empty() && rows[0].filled == 1 &&
         names_role(rows[0].fields[0], role) && !rows.back().raw.starts_with('"');
}

// Whether lines such as "#metoo,news" are rows, and not rows that someone commented out.
bool marks_start_ids(const std::vector<SampleRow>& rows, const Layout& layout) {
  if (!layout.header_text.empty() && layout.delimiter != kBlanks) return true;
  std::size_t marked = 0;
  for (const SampleRow& row : rows) {
    if (row.fields.size() != layout.width) continue;
    if (layout.width > 1 && row.fields[1].size() > 1 && row.fields[1][0] == '#' && is_letter(row.fields[1][1]))
      return true;
    if (row.marked && !all_digits(row.fields[0].substr(1))) ++marked;
  }
  return 2 * marked > rows.size();
}

// Columns at the end that are empty throughout come from a delimiter at the end of each line.
std::size_t used_width(const std::vector<SampleRow>& rows, std::size_t least) {
  const std::size_t common = common_width(rows, least).width;
  std::size_t width = least;
  for (const SampleRow& row : rows) {
    if (row.filled <= common && !row.marked) width = std::max(width, row.filled);
  }
  const bool all_marked = std::all_of(rows.begin(), rows.end(), [](const SampleRow& row) { return row.marked; });
  return all_marked ? common : width;
}

Phrase header_remedy(const Reading& reading, bool header) {
  if (!reading.option_prefix) return header ? "if it is data, put a header above it" : "if it is a header, remove it";
  return phrase("if it is {}, use {}", header ? "data" : "a header",
                option(fmt::format("{}header", *reading.option_prefix), header ? "no" : "yes"));
}

std::vector<Phrase> delimiter_remedies(const Reading& reading) {
  if (!reading.option_prefix) return {};
  return {phrase("if it has more, name what parts them with {}",
                 option(fmt::format("{}delimiter", *reading.option_prefix)))};
}

// What the user said of the store's earlier input holds wherever this table leaves room for doubt.
TableStart start_of(const std::vector<SampleRow>& rows, const Purpose& purpose, const Layout& layout,
                    const Reading& reading) {
  const std::string name = fmt::format("{}header", reading.option_prefix.value_or(""));
  std::optional<bool> header =
      layout.declared_rows && purpose.is_wide ? reading.options.header.value_or(false) : reading.options.header;
  TableStart start = find_start(rows, purpose, layout, header);
  if (rows.empty()) return start;
  const std::string first_row = std::to_string(XXH3_64bits(rows[start.row].raw.data(), rows[start.row].raw.size()));
  if (reading.options.header) reading.remember(name, *header ? first_row : "no");
  const std::string earlier = header ? "" : reading.recall(name);
  if (earlier != first_row && (earlier != "no" || start.doubt == Doubt::kNone)) return start;
  reading.note_recalled(layout.file, option(name, earlier == "no" ? "no" : "yes"));
  return find_start(rows, purpose, layout, earlier != "no");
}

}  // namespace

Layout read_layout(Stream& stream, const Purpose& wanted, Reading& reading) {
  Layout layout;
  layout.file = stream.name();
  layout.is_joined = stream.is_joined();
  Preamble preamble = skip_preamble(stream, wanted.is_wide, layout);
  const std::string_view text = peek_lines(stream, layout.first_line);
  const std::string option_name = fmt::format("{}delimiter", reading.option_prefix.value_or(""));
  if (!reading.options.delimiter.empty()) {
    reading.remember(option_name, reading.options.delimiter);
  } else if (const std::string earlier = reading.recall(option_name);
             !earlier.empty() && !preamble.delimiter &&
             contains(text.substr(0, text.find('\n')), parse_delimiter(earlier))) {
    reading.note_recalled(layout.file, option(option_name, earlier));
    preamble.delimiter = parse_delimiter(earlier);
  }
  Purpose purpose = wanted;
  if (purpose.may_be_list && is_list(text, purpose.roles[0], reading.options, preamble)) purpose.roles.resize(1);
  const std::size_t least = purpose.roles.size();
  layout.delimiter = choose_delimiter(text, least == 1 && !purpose.is_wide, reading.options, preamble);
  if (reading.option_prefix) {
    layout.if_misshapen = {phrase("if something else parts the columns, name it with {}", option(option_name))};
  }

  std::vector<SampleRow> rows = sample_rows(text, layout.delimiter);
  layout.sample_is_whole = stream.peek(0).size() == text.size() && text.size() < Stream::kBlock &&
                           (rows.empty() || trim(text.substr(rows.back().end)).empty());
  if (layout.is_joined && rows.size() > 1)
    rows.erase(std::remove_if(rows.begin() + 1, rows.end(),
                              [first = rows[0].raw](const SampleRow& row) { return row.raw == first; }),
               rows.end());
  const auto is_short = [&](const SampleRow& row) { return row.fields.size() < least && !row.marked; };
  if (rows.size() > 1 && !reading.options.skip_bad_lines && std::all_of(rows.begin(), rows.end(), is_short)) {
    fail_at(layout.file, layout.first_line,
            fmt::format("the table has one column, from {} on, but needs two", quote(rows[0].raw)),
            delimiter_remedies(reading));
  }
  const TableStart start = start_of(rows, purpose, layout, reading);
  const auto line_of = [&](std::size_t row) {
    return layout.first_line + count_line_ends(text.substr(0, rows[row].begin));
  };
  const auto title =
      std::find_if(rows.begin(), rows.begin() + start.row, [](const SampleRow& row) { return !row.marked; });
  if (title != rows.begin() + start.row) {
    reading.context.warn(Place(layout.file),
                         fmt::format("the table starts at line {}; passed over what stands above it, from {}",
                                     line_of(start.row), quote(title->raw)));
  }

  std::size_t skipped = start.row > 0 ? rows[start.row].begin : 0;
  if (start.header) {
    const SampleRow& header = rows[start.row];
    layout.header.assign(header.fields.begin(), header.fields.begin() + header.filled);
    layout.header_text = header.raw;
    skipped = header.end;
  }
  if (start.doubt != Doubt::kNone) {
    const std::string said = fmt::format("line {}, {}, is read as {}{}", line_of(start.row), quote(rows[start.row].raw),
                                         start.header ? "a header" : "data",
                                         start.row_names ? " that has no name for the first column" : "");
    const Phrase remedy = start.row_names ? "if another name is missing, add it" : header_remedy(reading, start.header);
    if (start.doubt == Doubt::kSlight) layout.remark = phrase("; {} ({})", said, remedy);
    if (start.doubt == Doubt::kGrave) reading.context.warn(Place(layout.file), said, {remedy});
  }
  rows.erase(rows.begin(), rows.begin() + start.row + (start.header ? 1 : 0));

  layout.width = used_width(rows, least);
  if (start.header) {
    if (start.row_names) layout.header.insert(layout.header.begin(), "");
    layout.width =
        std::max({layout.header.size(), least, sample_rows(layout.header_text, layout.delimiter)[0].fields.size()});
  } else if (reading.options.header != false) {
    layout.header = header_in_comment(preamble.last_comment, layout.delimiter, layout.width, purpose);
  }
  if (!layout.header.empty()) layout.header.resize(layout.width);
  layout.marked_rows = marks_start_ids(rows, layout);
  for (SampleRow& row : rows) {
    if (!row.fields.empty() && (!row.marked || layout.marked_rows)) layout.sample.push_back(std::move(row.fields));
  }

  layout.first_line += count_line_ends(text.substr(0, skipped));
  stream.skip(skipped);
  return layout;
}

std::size_t Layout::chosen_column(std::string_view choice, std::string_view option_name) const {
  const std::optional<std::uint64_t> position = parse_whole(choice);
  if (position && *position >= 1 && *position <= width) return *position - 1;
  if (const std::optional<std::size_t> column = find_name(header, choice)) return *column;
  throw InputError(Place(file), phrase("has no column {} for {}; it has {}", quote(choice), option(option_name),
                                       describe_columns()));
}

std::string Layout::name_to_remember(std::size_t column) const {
  const bool named = column < header.size() && !header[column].empty() && !all_digits(header[column]);
  return named ? header[column] : std::to_string(column + 1);
}

std::optional<std::size_t> Layout::find_column(std::string_view remembered) const {
  const std::optional<std::uint64_t> position = parse_whole(remembered);
  if (!position) return remembered.empty() ? std::nullopt : find_name(header, remembered);
  return *position >= 1 && *position <= width && name_to_remember(*position - 1) == remembered
             ? std::optional(*position - 1)
             : std::nullopt;
}

std::string Layout::name_of(std::size_t column) const {
  return column < header.size() && !header[column].empty() ? header[column] : fmt::format("column {}", column + 1);
}

NumberColumn Layout::numbers_in(std::size_t column, const Reading& reading) const {
  if (type_of(column) != ValueType::kUnknown && type_of(column) != ValueType::kText) return NumberColumn("point");
  NumberColumn numbers(reading.options.decimal);
  NumberColumn others;
  for (const Row& row : sample) {
    for (std::size_t i = 0; i < row.size(); ++i) (i == column ? numbers : others).observe(row[i]);
  }
  if (const std::string earlier = reading.recall("decimal"); !earlier.empty()) numbers.lean(earlier == "comma");
  if (others.has_commas() == true) numbers.lean(true);
  return numbers;
}

void Layout::check_declared_rows(std::uint64_t rows, const Context& context) const {
  if (!declared_rows || *declared_rows == rows) return;
  const bool of_edges = !konect_kind().empty();
  context.warn(Place(file, of_edges ? 2 : 1),
               fmt::format("declares {}, but the file has {}; is it whole?",
                           counted(*declared_rows, of_edges ? "edge" : "row"), with_commas(rows)));
}

std::size_t Layout::first_column(std::size_t columns_needed, std::optional<std::size_t> taken) const {
  constexpr std::string_view kNeverIds =
      "unnamed0 date time timestamp datetime creationdate deletiondate explicitlydeleted";
  std::size_t column = 0;
  while (column + columns_needed < header.size() &&
         (header[column].empty() || is_one_of(simplified(header[column]), kNeverIds)))
    ++column;
  return column == taken ? column + 1 : column;
}

std::string Layout::describe_column(std::size_t column) const {
  if (column < header.size() && !header[column].empty()) return "column " + quote(header[column]);
  return fmt::format("column {}", column + 1);
}

std::string Layout::describe_kind() const { return typed.empty() ? describe_delimiter(delimiter) : "typed columns"; }

std::string Layout::choice_for(std::size_t column) const {
  const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  const bool named = column < header.size() && !header[column].empty() && !all_digits(header[column]) &&
                     std::all_of(header[column].begin(), header[column].end(), is_plain) &&
                     find_name(header, header[column]) == column;
  return named ? header[column] : std::to_string(column + 1);
}

std::string Layout::side_named_by(std::size_t column) const {
  if (column >= header.size() || header[column].empty()) return {};
  return is_one_of(header[column], "L R") ? header[column] : header[column] + ":";
}

std::vector<std::string> Layout::tables_named_by(std::size_t column) const {
  if (side_named_by(column).empty()) return {};
  std::string stem = header[column];
  for (const std::string_view ending : {"_id", "_ID", "Id", "ID"}) {
    if (stem.size() > ending.size() && stem.ends_with(ending)) stem.resize(stem.size() - ending.size());
  }
  return {side_named_by(column), stem + ":",
          stem + "s:", stem.ends_with('y') ? stem.substr(0, stem.size() - 1) + "ies:" : stem + "es:"};
}

std::string_view Layout::konect_kind() const {
  std::string_view comment = first_comment;
  const std::string_view kind = take_word(comment) == "%" ? take_word(comment) : "";
  return is_one_of(kind, "sym asym bip") ? kind : "";
}

std::string Layout::describe_columns() const {
  constexpr std::size_t kMostShown = 12;
  if (header.empty()) return counted(width, "column") + " and no header";
  std::string names;
  for (std::size_t i = 0; i < std::min(header.size(), kMostShown); ++i) names += (i > 0 ? ", " : "") + quote(header[i]);
  return header.size() > kMostShown ? fmt::format("{} and {} more", names, header.size() - kMostShown) : names;
}

}  // namespace tvgraph::formats
