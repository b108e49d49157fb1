#include "storage/formats/text/numbers.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/reading.h"
#include "storage/formats/text/ascii.h"
#include "storage/ingest/edge_source.h"

namespace tvgraph::formats {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

// The mark between thousands that `text` starts with, if any.
std::string_view thousands_mark(std::string_view text, char decimal) {
  for (const std::string_view mark : {decimal == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2019"}) {
    if (text.starts_with(mark)) return mark;
  }
  return {};
}

// `text` as parse_number() reads it, if it is a number with that decimal mark.
std::optional<std::string> spell_with(char decimal, std::string_view text) {
  constexpr std::string_view kMinusSign = "\u2212";
  std::string plain;
  if (text.starts_with(kMinusSign)) {
    plain = "-";
    text.remove_prefix(kMinusSign.size());
  } else if (text.starts_with('-') || text.starts_with('+')) {
    plain = text.substr(0, 1);
    text.remove_prefix(1);
  }
  const std::string_view lead = take_digits(text);
  plain += lead;
  if (const std::string_view mark = thousands_mark(text, decimal); !mark.empty()) {
    if (lead.empty() || lead.size() > 3 || lead[0] == '0') return std::nullopt;
    while (text.starts_with(mark)) {
      text.remove_prefix(mark.size());
      const std::string_view group = take_digits(text);
      if (group.size() != 3) return std::nullopt;
      plain += group;
    }
    if (!text.empty() && text[0] != decimal) return std::nullopt;
  }
  if (text.starts_with(decimal)) {
    text.remove_prefix(1);
    if (decimal == ',' && (text.empty() || !is_digit(text[0]))) return std::nullopt;
    plain += '.';
  }
  plain += text;
  if (!parse_number(plain)) return std::nullopt;
  return plain;
}

}  // namespace

bool is_no_value(std::string_view text) {
  constexpr std::size_t kLongest = 7;
  if (text.empty() || text.size() > kLongest || is_digit(text[0])) return false;
  return is_one_of(lower(text),
                   "- ? na n/a n.a. nan -nan <na> null none \\n #n/a #div/0! #value! #num! #ref! #name? #null!");
}

bool is_written_number(std::string_view text) { return NumberColumn().observe(text); }

NumberColumn::NumberColumn(std::string_view decimal)
    : told_(!decimal.empty()), point_(decimal == "point"), comma_(decimal == "comma") {}

bool NumberColumn::observe(std::string_view text) {
  if (all_digits(text)) return true;
  if (told_) return spell_with(point_ ? '.' : ',', text).has_value();
  const bool by_point = parse_number(text) || spell_with('.', text);
  if (point_ && by_point) return true;
  const bool by_comma = spell_with(',', text).has_value();
  point_ = point_ || (by_point && !by_comma);
  comma_ = comma_ || (by_comma && !by_point);
  return by_point || by_comma;
}

std::optional<std::string> NumberColumn::respell(std::string_view text) const {
  if (told_) return spell_with(point_ ? '.' : ',', text);
  std::optional<std::string> by_point = spell_with('.', text);
  std::optional<std::string> by_comma = spell_with(',', text);
  if (!by_point) return by_comma;
  if (!by_comma || by_point == by_comma) return by_point;
  if (contains(text, ",")) {
    if (point_ != comma_) return point_ ? by_point : by_comma;
  } else if (plain()) {
    return by_point;
  }
  throw BadLine(fmt::format("the number {} is {} with a decimal point and {} with a decimal comma", quote(text),
                            *by_point, *by_comma),
                {phrase("say which with {} or {}", option("decimal", "point"), option("decimal", "comma"))});
}

double read_weight(std::string_view text, const NumberColumn& column) {
  std::optional<double> weight = column.plain() ? parse_number(text) : std::nullopt;
  if (!weight) {
    if (text.empty())
      throw BadLine("the weight is missing", {phrase("use {} to ignore weights", option("unweighted")),
                                              phrase("use {}", option("skip_bad_lines"))});
    if (const std::optional<std::string> plain = column.respell(text)) weight = parse_number(*plain);
  }
  const char* fault = weight ? weight_fault(*weight) : "is not a number";
  if (fault == nullptr) return weight.value();
  throw BadLine(fmt::format("weight {} {}", quote(text), fault),
                {phrase("use {} to ignore weights", option("unweighted"))});
}

}  // namespace tvgraph::formats
