#pragma once

#include <functional>

namespace tvgraph::cli {

// Sets the process up for a command-line program, runs `body`, and turns what it throws into one line on standard error
// and an exit status.
int run_process(const std::function<int()>& body);

// Whether Ctrl-C or SIGTERM has come. A later one ends the process at once, which loses nothing that was committed.
bool interrupted();

}  // namespace tvgraph::cli
