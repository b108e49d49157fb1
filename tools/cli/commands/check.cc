#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments);
  job.open_store().check();
  job.summarise(core::summarise_check(arguments.text("DB")));
  return 0;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "Verify every checksum and invariant of a store",
          .examples = {"tvgraph check friends.db"},
          .positionals = {store_positional()},
          .groups = flags_for("check"),
          .run = run};
}

}  // namespace tvgraph::cli
