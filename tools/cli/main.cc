#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/process.h"

int main(int argc, char** argv) {
  using namespace tvgraph::cli;
  return run_process([&] { return dispatch(program_command(), all_commands(), argc, argv); });
}
