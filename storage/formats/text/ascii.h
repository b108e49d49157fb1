#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Small questions about text that no locale may change.
namespace tvgraph::formats {

inline constexpr std::size_t kNowhere = std::string_view::npos;
inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }
constexpr bool is_line_end(char c) { return c == '\n' || c == '\r'; }
constexpr bool is_space(char c) { return is_blank(c) || is_line_end(c) || c == '\f' || c == '\v'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20; }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

// Stands for bytes that could not be decoded, in a line that is to be skipped. UTF-8 never holds it.
inline constexpr char kUndecodable = '\xFF';
// Whether `c` marks binary data. Escape is left out: text copied from a terminal holds it.
constexpr bool is_junk(char c) { return (is_control(c) && !is_space(c) && c != '\x1B') || c == kUndecodable; }

// Hive's Ctrl-A, and ASCII's own unit separator.
constexpr bool is_control_delimiter(char c) { return c == '\x01' || c == '\x1F'; }

// Whether `word` is in `words`, which has one space between each two.
bool is_one_of(std::string_view word, std::string_view words);
bool contains(std::string_view text, std::string_view part);
bool all_digits(std::string_view text);  // and at least one
std::string lower(std::string_view text);
std::string_view trim(std::string_view text);
std::optional<std::uint64_t> parse_whole(std::string_view text);

// Removes and returns the first run of characters that are not white space; empty when there is none.
std::string_view take_word(std::string_view& text);
// Removes the first line with its end (LF, CRLF or CR), and returns it without.
std::string_view take_line(std::string_view& text);
// A CR at the very end counts as one.
std::uint64_t count_line_ends(std::string_view text);

}  // namespace tvgraph::formats
