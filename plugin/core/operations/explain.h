#pragma once

#include <cstdint>
#include <string>

#include "tools/cli/commands/steps.h"

namespace tvgraph::cli {

// Prints the row of the node `id`, then those of the style.top neighbours that weigh most, and says aside how all its
// neighbours are labelled. Throws InputError when the graph has no such node.
void explain(const Store& store, const std::string& name, const std::string& id, const TableStyle& style,
             const Context& context);

}  // namespace tvgraph::cli
