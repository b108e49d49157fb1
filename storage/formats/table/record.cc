#include "storage/formats/table/record.h"

#include "storage/formats/reading.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr const char* kOpenQuote = "has a quote that is not closed";
constexpr const char* kBinary = "holds binary data";

bool at_delimiter(std::string_view text, std::size_t position, std::string_view delimiter) {
  return text[position] == delimiter[0] && (delimiter.size() == 1 || text.substr(position).starts_with(delimiter));
}

bool ends_field(std::string_view text, std::size_t position, std::string_view delimiter) {
  return at_delimiter(text, position, delimiter) || is_line_end(text[position]) ||
         (text[position] == '\t' && delimiter == kBlanks);
}

std::size_t after_padding(std::string_view text, std::size_t position, std::string_view delimiter) {
  while (position < text.size() && is_blank(text[position]) &&
         (delimiter == kBlanks || !at_delimiter(text, position, delimiter))) {
    ++position;
  }
  return position;
}

}  // namespace

bool is_plain_comment(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  if (text.empty() || !is_comment_mark(text[0])) return false;
  return text.size() == 1 || is_space(text[1]) || text[1] == text[0];
}

bool is_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != kNowhere && std::string_view("=+-@\t\r").find(text[first]) != kNowhere;
}

bool starts_inner_formula(std::string_view text, std::size_t place) {
  if (text[place] != ';' && text[place] != '\t' && !is_line_end(text[place])) return false;
  const std::size_t first = text.find_first_not_of("'\" ", place + 1);
  return first != kNowhere && contains("=+-@", text.substr(first, 1));
}

std::size_t Record::filled() const {
  std::size_t count = fields.size();
  while (count > 0 && fields[count - 1].empty()) --count;
  return count;
}

void Record::take(std::string_view& text, std::string_view delimiter) {
  fields.clear();
  escaped_.clear();
  lines = 1;
  fault = nullptr;
  unfinished = false;

  // Files joined with cat keep their byte-order marks, and DOS ends a file with Ctrl-Z.
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  if (text == "\x1A") text.remove_prefix(1);
  std::size_t position = after_padding(text, 0, delimiter);
  marked = position < text.size() && is_comment_mark(text[position]);
  if (marked && is_plain_comment(text.substr(position))) {
    raw = take_line(text);
    return;
  }

  for (;;) {
    if (!take_quoted(text, position, delimiter)) take_bare(text, position, delimiter);
    if (fields.size() > kMostColumns) fault = "has more than the limit of 65,536 columns";
    if (fault != nullptr || position == text.size() || is_line_end(text[position])) break;
    position = after_padding(text, position + delimiter.size(), delimiter);
    if (delimiter == kBlanks && text.substr(position).starts_with("# ")) break;  // a comment after the row
  }
  if (fault != nullptr) {
    fields.clear();
    lines = 1;
    raw = take_line(text);
    return;
  }
  const char* begin = text.data();
  text.remove_prefix(position);
  raw = {begin, position + take_line(text).size()};
  unescape(delimiter == ",");
}

bool Record::take_quoted(std::string_view text, std::size_t& position, std::string_view delimiter) {
  if (position == text.size() || text[position] != '"') return false;
  const std::string_view reach = text.substr(0, kLongestLine);
  std::size_t close = reach.find('"', position + 1);
  bool doubled = false;
  while (close != kNowhere && text.substr(close).starts_with("\"\"")) {
    doubled = true;
    close = reach.find('"', close + 2);
  }
  if (close == kNowhere) {
    fault = kOpenQuote;
    unfinished = text.size() < kLongestLine;
    return true;
  }

  std::string_view field = text.substr(position + 1, close - position - 1);
  const std::uint64_t line_ends = count_line_ends(field);
  const std::size_t end = delimiter == kBlanks ? close + 1 : after_padding(text, close + 1, delimiter);
  if (end < text.size() && !ends_field(text, end, delimiter)) {
    if (line_ends == 0) return false;
    fault = kOpenQuote;
    return true;
  }
  if (field.find(kUndecodable) != kNowhere) fault = kBinary;
  if (delimiter == "," && field.starts_with('\'') && is_formula(field)) field.remove_prefix(1);
  if (doubled || (delimiter == "," && contains(field, "'"))) escaped_.push_back(fields.size());
  fields.push_back(field);
  lines += line_ends;
  position = end;
  return true;
}

void Record::take_bare(std::string_view text, std::size_t& position, std::string_view delimiter) {
  const std::size_t begin = position;
  for (; position < text.size() && !ends_field(text, position, delimiter); ++position) {
    if (is_junk(text[position])) fault = kBinary;
  }
  fields.push_back(trim(text.substr(begin, position - begin)));
}

void Record::unescape(bool guarded) {
  if (escaped_.empty()) return;
  unescaped_.clear();
  unescaped_.reserve(raw.size());  // so that appending moves no field
  for (const std::size_t index : escaped_) {
    const std::string_view field = fields[index];
    const std::size_t begin = unescaped_.size();
    for (std::size_t i = 0; i < field.size(); ++i) {
      unescaped_ += field[i];
      if (field[i] == '"' || (guarded && starts_inner_formula(field, i) && field[i + 1] == '\'')) ++i;
    }
    fields[index] = std::string_view(unescaped_).substr(begin);
  }
}

}  // namespace tvgraph::formats
