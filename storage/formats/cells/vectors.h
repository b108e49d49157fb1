#pragma once

#include <string_view>
#include <vector>

namespace tvgraph::formats {

// Reads "[0.1, -0.2]", "{1,2}", "0.1 0.2", "array([[1, 2], [3, 4]])" and the like, row after row. An element that is
// missing is NaN. False for any other text, and for one number with no brackets.
bool parse_vector(std::string_view text, std::vector<double>& numbers);

}  // namespace tvgraph::formats
