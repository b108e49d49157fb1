#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

namespace tvgraph::formats {

// 1 or 0 for "true", "No", "t" and the like.
std::optional<double> parse_flag(std::string_view text);
// Whether it is what people and programs write where they do not know: "unknown", "TBD".
bool is_placeholder(std::string_view text);
// Calls visit(hash) for each word, whatever its case. A character of Chinese or Japanese is a word.
// With `signs`, each punctuation mark, symbol and emoji is a word too.
void for_each_word(std::string_view text, bool signs, const std::function<void(std::uint64_t)>& visit);

}  // namespace tvgraph::formats
