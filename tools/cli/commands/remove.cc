#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments);
  job.open_store().remove(arguments.text("name"));
  job.summarise(core::summarise_removal(arguments.text("name")));
  return 0;
}

}  // namespace

Command remove_command() {
  std::vector<FlagGroup> groups = flags_for("remove");
  Flag& name = flag_for("name", groups);
  name.help = "Which result";
  name.required = true;
  return {.name = "remove",
          .summary = "Remove a result, and its checkpoint, from a store",
          .examples = {"tvgraph remove friends.db --name age"},
          .positionals = {store_positional()},
          .groups = groups,
          .run = run};
}

}  // namespace tvgraph::cli
