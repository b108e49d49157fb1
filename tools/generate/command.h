#pragma once

#include <vector>

#include "tools/cli/framework/command.h"

namespace tvgraph::cli {

// `generate`, and the commands under it.
std::vector<Command> generate_commands();

}  // namespace tvgraph::cli
