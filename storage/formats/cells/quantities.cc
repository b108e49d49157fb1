#include "storage/formats/cells/quantities.h"

#include <array>
#include <utility>

#include "storage/base/spelling.h"
#include "storage/formats/cells/times.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kLongest = 48;
constexpr std::size_t kLongestUnit = 10;
constexpr std::string_view kSpaces = "\u00A0 \u202F";

// Removes one of `marks`, which have a blank between each two, from the start of `text`.
bool take_any(std::string_view& text, std::string_view marks) {
  while (!marks.empty()) {
    const std::string_view mark = take_word(marks);
    if (mark.empty() || !text.starts_with(mark)) continue;
    text = trim(text.substr(mark.size()));
    return true;
  }
  return false;
}

// Removes "$" or "USD " from the start of `text`.
std::string_view take_currency(std::string_view& text) {
  std::string_view sign = text.substr(0, text.find_first_of("0123456789-(. "));
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2212"}) sign = sign.substr(0, sign.find(space));
  if (!is_currency(sign)) return {};
  text = trim(text.substr(sign.size()));
  take_any(text, kSpaces);
  return sign;
}

// A capital that follows the digits at once, as in "12B", makes a code of them.
bool is_unit(std::string_view unit, bool apart) {
  if (unit.size() > kLongestUnit || (unit.size() == 1 && !apart && unit[0] >= 'A' && unit[0] <= 'Z')) return false;
  if (unit.size() > 1 && contains("23", unit.substr(unit.size() - 1)) && unit[unit.size() - 2] == 'm')
    unit.remove_suffix(1);
  const auto fits = [](char c) { return is_letter(c) || !is_ascii(c) || contains("%$/. ", {&c, 1}); };
  return !contains("/.", unit.substr(0, 1)) && std::ranges::all_of(unit, fits) && !is_one_of(unit, "st nd rd th");
}

double take_thousands(std::string_view& rest, std::string_view digits) {
  constexpr std::array<std::pair<std::string_view, double>, 3> kFactors = {
      {{"k K", 1e3}, {"M mn", 1e6}, {"B bn", 1e9}}};
  std::string_view after = rest;
  const std::string_view word = take_word(after);
  for (const auto& [names, factor] : kFactors) {
    if (!is_one_of(word, names) || digits.substr(0, digits.find_first_of(".,")).size() > 3) continue;
    rest = trim(after);
    return factor;
  }
  return 1;
}

std::optional<Quantity> parse_with_unit(std::string_view text, const DigitReader& read_digits) {
  Quantity quantity{.value = 1};
  if (text.starts_with('(') && text.ends_with(')')) {  // as accountants write a loss
    quantity.value = -1;
    text = trim(text.substr(1, text.size() - 2));
  }
  quantity.is_bound = take_any(text, "<= >= < > ≤ ≥ ~");
  if (take_any(text, "- \u2212")) quantity.value = -1;
  take_any(text, "+");
  quantity.unit = take_currency(text);
  if (!quantity.unit.empty() && take_any(text, "- \u2212")) quantity.value = -1;
  if (text.empty() || !(is_digit(text[0]) || text[0] == '.')) return std::nullopt;

  // The digits run to the last that only marks between thousands, or a decimal one, lead up to.
  std::size_t end = 0;
  for (std::string_view rest = text; !rest.empty();) {
    if (is_digit(rest[0])) {
      rest.remove_prefix(1);
      end = text.size() - rest.size();
    } else if (rest[0] == ' ') {
      rest.remove_prefix(1);
    } else if (!take_any(rest, ". , ' \u00A0 \u202F \u2019")) {
      break;
    }
  }
  const std::string_view digits = text.substr(0, end);
  std::string_view rest = trim(text.substr(end));
  const bool apart = take_any(rest, kSpaces) || rest.size() < text.size() - end;
  quantity.is_bound = take_any(rest, "+") || quantity.is_bound;
  quantity.value *= take_thousands(rest, digits);
  if (!rest.empty() && (!quantity.unit.empty() || !is_unit(rest, apart))) return std::nullopt;
  const std::optional<double> number = read_digits(digits);
  if (!number) return std::nullopt;
  const std::optional<double> seconds = seconds_of_unit(rest);
  if (!rest.empty()) quantity.unit = seconds ? kSeconds : rest;
  quantity.seconds_a_unit = seconds.value_or(0);
  quantity.value *= *number * seconds.value_or(1);
  return quantity;
}

}  // namespace

bool is_currency(std::string_view unit) {
  const bool dollars = unit.ends_with('$') && unit.size() <= 3 && std::all_of(unit.begin(), unit.end() - 1, is_letter);
  return dollars ||
         is_one_of(unit,
                   "€ £ ¥ ₹ ₩ ₽ ₺ ₪ ₫ ₱ ₦ ฿ ￥ Rs Rp kr "
                   "USD EUR GBP JPY CNY INR CHF CAD AUD BRL MXN RUB KRW SEK NOK DKK PLN ZAR SGD HKD NZD AED");
}

std::optional<Quantity> parse_adorned(std::string_view text, const DigitReader& read_digits) {
  if (text.size() > kLongest) return std::nullopt;
  if (std::ranges::none_of(text, is_digit)) {
    const std::optional<double> number = text.starts_with('\xEF') ? read_digits(narrowed(text)) : std::nullopt;
    return number ? std::optional(Quantity{.value = *number, .is_plain = true}) : std::nullopt;
  }
  if (const std::optional<double> clock = parse_clock(text))
    return Quantity{.value = *clock, .unit = kSeconds, .is_clock = true};
  if (const std::optional<Quantity> quantity = parse_with_unit(text, read_digits)) return quantity;
  const std::optional<double> seconds = parse_duration(text);
  return seconds ? std::optional(Quantity{.value = *seconds, .unit = kSeconds}) : std::nullopt;
}

}  // namespace tvgraph::formats
