#pragma once

#include <functional>
#include <string>
#include <string_view>

// Several values in one cell: "a|b", or "['a', 'b']" as Python, NumPy, JSON and PostgreSQL write a list.
namespace tvgraph {

// Of those that a column has, the first parts its lists.
inline constexpr std::string_view kListSeparators = "|;,";

bool is_bracketed(std::string_view text);

// Calls `visit` with each item that is not empty. `separator` counts where there are no brackets.
void for_each_item(std::string_view text, char separator, const std::function<void(std::string_view)>& visit);

// Adds to a list in brackets, which starts as "[]". The item reads back the same, whatever it holds.
void append_item(std::string& list, std::string_view item);

}  // namespace tvgraph
