#pragma once

#include <functional>
#include <string_view>

namespace tvgraph::formats {

// Calls visit(key, value) for each entry of "{'colour': 'red', 'weight': np.float64(2.5)}", as Python or JSON spells
// it. Both come without quotes, and the value without its type. Throws BadLine unless the text starts with a whole one.
void for_each_entry(std::string_view text, const std::function<void(std::string_view, std::string_view)>& visit);

}  // namespace tvgraph::formats
