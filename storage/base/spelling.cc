#include "storage/base/spelling.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <map>

#include "storage/base/text.h"

namespace tvgraph {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

}  // namespace

// U+FF01 to U+FF5E are the full-width forms of "!" to "~".
std::string narrowed(std::string_view text) {
  std::string narrow;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool wide = text.size() - i >= 3 && text[i] == '\xEF' &&
                      (text[i + 1] == '\xBC' || (text[i + 1] == '\xBD' && (text[i + 2] & 0x3F) < 0x1F));
    const char first = wide && text[i + 1] == '\xBC' ? ' ' : '`';
    narrow += wide ? static_cast<char>((text[i += 2] & 0x3F) + first) : text[i];
  }
  return narrow;
}

std::optional<std::string> respell_whole_number(std::string_view text) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (text.empty() || !(is_digit(text[0]) || text[0] == '+' || text[0] == '-' || text[0] == '\xEF'))
    return std::nullopt;
  if (text[0] != '0' && std::all_of(text.begin(), text.end(), is_digit)) return std::nullopt;

  const std::string narrow = narrowed(text);
  std::string_view rest = narrow;
  const bool negative = rest.starts_with('-');
  if (negative || rest.starts_with('+')) rest.remove_prefix(1);
  std::string digits(take_digits(rest));
  if (digits.empty()) return std::nullopt;
  std::size_t whole = digits.size();
  if (rest.starts_with('.')) digits += take_digits(rest = rest.substr(1));
  // Programs write the exponent's sign. "12e3" is more likely a code.
  if (rest.starts_with("e+") || rest.starts_with("E+")) {
    const std::string_view exponent = take_digits(rest = rest.substr(2));
    if (exponent.empty() || exponent.size() > 2) return std::nullopt;
    whole += std::stoul(std::string(exponent));
  }
  if (!rest.empty() || digits.find_first_not_of('0', whole) != std::string::npos) return std::nullopt;
  digits.resize(whole, '0');
  digits.erase(0, std::min(digits.find_first_not_of('0'), whole - 1));
  if (negative && digits != "0") digits.insert(0, "-");
  return digits == text ? std::nullopt : std::optional(digits);
}

std::string plainly_spelled(std::string_view text) { return respell_whole_number(text).value_or(std::string(text)); }

std::optional<std::int64_t> parse_plain_whole(std::string_view text) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  const bool padded = text.size() > 1 && text[text[0] == '-' ? 1 : 0] == '0';
  return padded ? std::nullopt : std::optional(number);
}

std::optional<std::uint64_t> parse_plain_unsigned(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() && (text[0] != '0' || text.size() == 1) ? std::optional(number)
                                                                                           : std::nullopt;
}

std::string fold_spelling(std::string_view text) {
  constexpr std::string_view kBlanks = " \t";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  text = text.substr(0, text.find_last_not_of(kBlanks) + 1);
  const std::string plain = plainly_spelled(narrowed(text));
  text = plain;
  constexpr double kMostExact = 1e15;
  if (const auto number = parse_number(text); number && std::abs(*number) < kMostExact)
    return fmt::format("{}", *number);
  if (text.ends_with(".0")) text.remove_suffix(2);
  if (text.size() > 1 && text.ends_with('.')) text.remove_suffix(1);
  // The letters of U+00C0 to U+00FF without their accents; those that have none stay as they are.
  constexpr std::string_view kBare = "aaaaaa.ceeeeiiii.nooooo..uuuuy..aaaaaa.ceeeeiiii.nooooo..uuuuy.y";
  std::string folded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const unsigned code =
        (byte & 0xE0) == 0xC0 && i + 1 < text.size() ? (byte & 0x1FU) << 6 | (text[i + 1] & 0x3FU) : 0;
    if (code >= 0xC0 && code <= 0xFF && kBare[code - 0xC0] != '.') {
      folded += kBare[code - 0xC0];
      ++i;
    } else if (code == 0xA0 || (code >= 0x300 && code < 0x370)) {  // a no-break space, or an accent written apart
      ++i;
    } else if (byte != ' ') {
      folded += static_cast<char>(std::tolower(byte));
    }
  }
  return folded;
}

std::optional<std::string> find_respelled(std::string_view name, std::span<const std::string> names) {
  const std::string folded = fold_spelling(name);
  for (const std::string& other : names) {
    if (other != name && fold_spelling(other) == folded) return other;
  }
  return std::nullopt;
}

std::optional<std::pair<std::string, std::string>> find_alike(std::span<const std::string> names) {
  std::map<std::string, const std::string*> folded;
  for (const std::string& name : names) {
    const auto [other, fresh] = folded.emplace(fold_spelling(name), &name);
    if (!fresh) return std::pair(*other->second, name);
  }
  return std::nullopt;
}

}  // namespace tvgraph
