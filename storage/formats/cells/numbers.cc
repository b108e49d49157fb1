#include "storage/formats/cells/numbers.h"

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
  if (text.empty() || text.size() > kLongest || is_digit(text.back())) return false;
  return is_one_of(lower(text),
                   "- ? na n/a n.a. nan -nan <na> null none \\n #n/a #div/0! #value! #num! #ref! #name? #null!");
}

bool is_written_number(std::string_view text) { return NumberColumn().observe(text).has_value(); }

NumberColumn::NumberColumn(std::string_view decimal)
    : told_(!decimal.empty()), point_(decimal == "point"), comma_(decimal == "comma") {}

std::optional<double> NumberColumn::observe(std::string_view text) {
  const std::optional<double> as_it_stands = parse_number(text);
  if (as_it_stands && (point_ || text.find('.') == kNowhere)) {
    hundreds_ = hundreds_ || text.size() == 3;
    return as_it_stands;
  }
  if (text.find_first_of("0123456789") > 4) return std::nullopt;
  const std::optional<std::string> by_point = told_ && comma_ ? std::nullopt : spell_with('.', text);
  const std::optional<std::string> by_comma = told_ && point_ ? std::nullopt : spell_with(',', text);
  point_ = point_ || (by_point && !by_comma);
  comma_ = comma_ || (by_comma && !by_point);
  points_group_ = points_group_ || (by_comma && !by_point && contains(text, "."));
  if (as_it_stands && by_comma && doubtful_.empty()) doubtful_ = text;
  const std::optional<std::string>& likelier = by_point && (plain() || !by_comma) ? by_point : by_comma;
  return likelier ? parse_number(*likelier) : std::nullopt;
}

void NumberColumn::lean(std::optional<bool> to_commas) {
  if (point_ || comma_ || !to_commas) return;
  comma_ = points_group_ = *to_commas;
  point_ = !comma_;
}

std::optional<double> NumberColumn::read(std::string_view text) const {
  if (const std::optional<double> number = plain() ? parse_number(text) : std::nullopt) return number;
  const std::optional<std::string> respelled = respell(text);
  return respelled ? parse_number(*respelled) : std::nullopt;
}

std::optional<std::string> NumberColumn::respell(std::string_view text) const {
  if (told_) return spell_with(point_ ? '.' : ',', text);
  std::optional<std::string> by_point = spell_with('.', text);
  std::optional<std::string> by_comma = spell_with(',', text);
  if (!by_point) return by_comma;
  if (!by_comma || by_point == by_comma) return by_point;
  if (contains(text, ",") ? point_ != comma_ : plain() || (!point_ && points_group_))
    return plain() ? by_point : by_comma;
  throw BadLine(fmt::format("the number {} is {} with a decimal point and {} with a decimal comma", quote(text),
                            *by_point, *by_comma),
                {phrase("say which with {} or {}", option("decimal", "point"), option("decimal", "comma"))});
}

void warn_of_doubtful_point(const NumberColumn& numbers, std::string_view file, std::string_view what,
                            const Context& context) {
  if (numbers.doubtful_point().empty()) return;
  context.warn(Place(file),
               fmt::format("in {}, the point of {} is read as a decimal one, but it may stand between thousands", what,
                           quote(numbers.doubtful_point())),
               {phrase("say which with {} or {}", option("decimal", "point"), option("decimal", "comma"))});
}

double read_weight(std::string_view text, const NumberColumn& column) {
  const std::optional<double> weight = column.read(text);
  if (weight && weight_fault(*weight) == nullptr) return *weight;
  if (text.empty())
    throw BadLine("the weight is missing", {phrase("use {} to ignore weights", option("unweighted")),
                                            phrase("use {}", option("skip_bad_lines"))});
  throw BadLine(fmt::format("weight {} {}", quote(text), weight ? weight_fault(*weight) : "is not a number"),
                {phrase("use {} to ignore weights", option("unweighted"))});
}

double checked_weight(double weight) {
  return weight_fault(weight) == nullptr ? weight : read_weight(fmt::format("{}", weight));
}

}  // namespace tvgraph::formats
