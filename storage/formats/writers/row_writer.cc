#include "storage/formats/writers/row_writer.h"

#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "storage/base/text.h"
#include "storage/formats/table/record.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph {
namespace {

using namespace formats;

void append_json(std::string_view text, std::string& out) {
  const auto needs_escape = [](char c) { return is_control(c) || c == '"' || c == '\\'; };
  out += '"';
  for (;;) {
    const std::size_t plain = std::find_if(text.begin(), text.end(), needs_escape) - text.begin();
    out.append(text.data(), plain);
    if (plain == text.size()) break;
    const char c = text[plain];
    if (is_control(c)) {
      out.append("\\u00").append(1, "01"[c >> 4]).append(1, "0123456789abcdef"[c & 15]);
    } else {
      out.append(1, '\\').append(1, c);
    }
    text.remove_prefix(plain + 1);
  }
  out += '"';
}

// Semicolons and bars need none: the header, which has neither, shows the delimiter.
bool needs_quotes(std::string_view text, char delimiter, bool starts_line) {
  if (text.front() == ' ' || text.back() == ' ' || text.front() == '"') return true;
  if (starts_line && (is_plain_comment(text) || text.starts_with(kByteOrderMark))) return true;
  return std::any_of(text.begin(), text.end(),
                     [&](char c) { return is_control(c) || (delimiter == ',' && (c == ',' || c == '"')); });
}

bool needs_guard(std::string_view text) {
  if (is_digit(text.front()) || is_letter(text.front()) || !is_formula(text)) return false;
  const std::optional<double> number = parse_number(text);
  return !number || !std::isfinite(*number);
}

bool holds_formula(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text[i] == ';' || is_control(text[i])) && starts_inner_formula(text, i)) return true;
  }
  return false;
}

}  // namespace

std::optional<RowFormat> parse_row_format(std::string_view name) {
  if (name == "tsv") return RowFormat::kTsv;
  if (name == "csv") return RowFormat::kCsv;
  if (name == "jsonl") return RowFormat::kJsonLines;
  return std::nullopt;
}

RowWriter::RowWriter(RowFormat format, std::vector<std::string> columns)
    : format_(format), columns_(std::move(columns)) {
  for (const std::string& column : columns_) {
    std::string key = json_keys_.empty() ? "{" : ",";
    append_json(column, key);
    json_keys_.push_back(key + ":");
  }
}

void RowWriter::header() {
  if (format_ == RowFormat::kJsonLines) return;
  for (const std::string& column : columns_) text(column);
  end_row();
}

void RowWriter::begin_field() {
  if (format_ == RowFormat::kJsonLines) {
    buffer_ += json_keys_[column_];
  } else if (column_ > 0) {
    buffer_ += format_ == RowFormat::kCsv ? ',' : '\t';
  }
  ++column_;
}

RowWriter& RowWriter::text(std::string_view value) {
  begin_field();
  if (format_ == RowFormat::kJsonLines) {
    append_json(value, buffer_);
    return *this;
  }
  if (value.empty()) return *this;
  const bool csv = format_ == RowFormat::kCsv;
  const bool guarded = csv && needs_guard(value);
  const bool guarded_within = csv && holds_formula(value);
  // Quotes keep a row that repeats the header from being passed over as one.
  const bool like_header = column_ == 1 && value == columns_[0] && value.data() != columns_[0].data();
  if (!guarded && !guarded_within && !like_header && !needs_quotes(value, csv ? ',' : '\t', column_ == 1)) {
    buffer_ += value;
    return *this;
  }
  buffer_ += guarded ? "\"'" : "\"";
  for (std::size_t i = 0; i < value.size(); ++i) {
    buffer_.append(value[i] == '"' ? 2 : 1, value[i]);
    if (guarded_within && starts_inner_formula(value, i)) buffer_ += '\'';
  }
  buffer_ += '"';
  return *this;
}

template <class Number, class... Style>
RowWriter& RowWriter::spell(Number value, Style... style) {
  if (format_ == RowFormat::kJsonLines && !std::isfinite(value)) return none();
  begin_field();
  std::array<char, 32> digits = {};
  buffer_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value, style...).ptr - digits.data());
  return *this;
}

RowWriter& RowWriter::number(double value) { return spell(value); }
RowWriter& RowWriter::number(float value) { return spell(value); }
RowWriter& RowWriter::number(double value, int significant_digits) {
  return spell(value, std::chars_format::general, std::min(significant_digits, 17));
}
RowWriter& RowWriter::whole(std::uint64_t value) { return spell(value); }

RowWriter& RowWriter::none() {
  begin_field();
  if (format_ == RowFormat::kJsonLines) buffer_ += "null";
  return *this;
}

void RowWriter::end_row() {
  if (format_ == RowFormat::kJsonLines) buffer_ += '}';
  buffer_ += '\n';
  column_ = 0;
}

}  // namespace tvgraph
