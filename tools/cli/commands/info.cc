#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments);
  job.summarise(core::summarise(job.open_store().info(job.options().info), job.options().info));
  return 0;
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "Describe a store, and the memory that learning on it can use",
          .examples = {"tvgraph info friends.db --classes 10"},
          .positionals = {store_positional()},
          .groups = flags_for("info"),
          .run = run};
}

}  // namespace tvgraph::cli
