#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace tvgraph {

// With full-width digits, letters and signs as ASCII.
std::string narrowed(std::string_view text);

// "7" for "007", "7.0", "+7", "7e+00" or a full-width seven, exactly and at any length. Nothing for text that is no
// whole number, or is one spelled plainly.
std::optional<std::string> respell_whole_number(std::string_view text);

// The same, or else `text` itself.
std::string plainly_spelled(std::string_view text);

// The number, if it has 64 bits and `text` is the very way that it would be written again.
std::optional<std::int64_t> parse_plain_whole(std::string_view text);
std::optional<std::uint64_t> parse_plain_unsigned(std::string_view text);

// `text` without what people do not mean to differ by: case, blanks, accents, and a number's spelling ("7.0").
std::string fold_spelling(std::string_view text);

// The first of `names` that differs from `name` only so.
std::optional<std::string> find_respelled(std::string_view name, std::span<const std::string> names);

// The first two of `names` that differ only so.
std::optional<std::pair<std::string, std::string>> find_alike(std::span<const std::string> names);

}  // namespace tvgraph
