#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// An option's value, from its text. Each throws UsageError, naming the option, for text that is no such value.
namespace tvgraph {

// Returns the index of `text` among `choices`.
std::size_t parse_choice(std::string_view name, std::string_view text, std::span<const std::string_view> choices);
// "true" or "false".
bool parse_switch(std::string_view name, std::string_view text);
double parse_real(std::string_view name, std::string_view text);
std::uint64_t parse_whole(std::string_view name, std::string_view text, std::uint64_t least, std::uint64_t most);

// For a value that was set with no text. Throws as parse_whole() does.
void require_within(std::string_view name, std::uint64_t value, std::uint64_t least, std::uint64_t most);
[[noreturn]] void refuse_together(std::string_view a, std::string_view b);

// "a, b or c"
std::string listed(std::span<const std::string_view> choices);

// "a,b"
std::vector<std::string> parse_list(std::string_view text, char separator = ',');

}  // namespace tvgraph
