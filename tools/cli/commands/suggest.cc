#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/row_output.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  require_file_for_reading_flags(arguments, "nodes");
  Job job(arguments);
  const RowOutput output = RowOutput::of(arguments, arguments.list("nodes"));
  RowStream rows = job.open_store().suggest(job.options().suggest);
  output.write(rows, job);
  return 0;
}

}  // namespace

Command suggest_command() {
  return {.name = "suggest",
          .summary = "List the nodes that are most worth labelling next",
          .examples = {"tvgraph suggest friends.db --count 20"},
          .positionals = {store_positional()},
          .groups = flags_for("suggest", {{"Results", RowOutput::flags()}}),
          .run = run};
}

}  // namespace tvgraph::cli
