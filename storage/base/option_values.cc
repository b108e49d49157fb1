#include "storage/base/option_values.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

[[noreturn]] void refuse(std::string_view name, std::string_view wanted, std::string_view text) {
  throw UsageError(phrase("{} takes {}, not {}", option(name), wanted, quote(text)));
}

}  // namespace

std::size_t parse_choice(std::string_view name, std::string_view text, std::span<const std::string_view> choices) {
  const auto found = std::find(choices.begin(), choices.end(), text);
  if (found == choices.end()) refuse(name, listed(choices), text);
  return found - choices.begin();
}

bool parse_switch(std::string_view name, std::string_view text) {
  constexpr std::array<std::string_view, 2> kChoices = {"false", "true"};
  return parse_choice(name, text, kChoices) == 1;
}

double parse_real(std::string_view name, std::string_view text) {
  const std::optional<double> number = parse_number(text);
  if (!number) refuse(name, "a number", text);
  return *number;
}

std::uint64_t parse_whole(std::string_view name, std::string_view text, std::uint64_t least, std::uint64_t most) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size() && value >= least && value <= most) return value;
  refuse(name, "a whole number from " + with_commas(least) + " to " + with_commas(most), text);
}

void require_within(std::string_view name, std::uint64_t value, std::uint64_t least, std::uint64_t most) {
  parse_whole(name, std::to_string(value), least, most);
}

void refuse_together(std::string_view a, std::string_view b) {
  throw UsageError(phrase("{} and {} do not go together; give one", option(a), option(b)));
}

std::string listed(std::span<const std::string_view> choices) {
  std::string list;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    list.append(i == 0 ? "" : (i + 1 == choices.size() ? " or " : ", ")).append(choices[i]);
  }
  return list;
}

std::vector<std::string> parse_list(std::string_view text, char separator) {
  std::vector<std::string> items(1);
  for (const char c : text) c == separator ? void(items.emplace_back()) : items.back().push_back(c);
  return items;
}

}  // namespace tvgraph
