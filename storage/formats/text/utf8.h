#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace tvgraph::formats {

// How many bytes at the start of `text` are ASCII, and how many are whole, valid characters.
std::size_t ascii_prefix(std::string_view text);
std::size_t utf8_prefix(std::string_view text);

// Appends the character with that code, or returns false if there is none.
bool append_utf8(std::uint64_t code, std::string& out);

}  // namespace tvgraph::formats
