#pragma once

#include <map>
#include <string>

namespace tvgraph {

// How a store's input was read, by the name of each option, so that an append can be read alike.
using ReadingOptions = std::map<std::string, std::string, std::less<>>;

}  // namespace tvgraph
