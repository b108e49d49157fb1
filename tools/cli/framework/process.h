#pragma once

#include <functional>
#include <string_view>

#include "tvgraph/monitor.h"

namespace tvgraph::cli {

// Sets the process up for a command-line program, runs `body`, and turns what it throws into one line on standard error
// and an exit status.
int run_process(const std::function<int()>& body);

// Whether Ctrl-C, SIGTERM or SIGHUP has come. A later one ends the process at once, which loses nothing that was
// committed.
bool interrupted();

// These write to standard output, unbuffered, and throw when that fails.
void print(std::string_view text);
void print_line(std::string_view text);
// To standard error, which has no one to report a failure to.
void print_aside(std::string_view text);

// Cancels a job once interrupted(), and hears nothing.
struct InterruptWatch : Monitor {
  bool cancelled() override { return interrupted(); }
};

}  // namespace tvgraph::cli
