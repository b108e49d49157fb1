#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments);
  job.summarise(core::summarise(job.open_store().evaluate(job.label_file("truth"), job.options().query.name)));
  return 0;
}

}  // namespace

Command evaluate_command() {
  return {
      .name = "evaluate",
      .summary = "Score a result against true labels, on the nodes that were not seeds",
      .examples = {"tvgraph evaluate friends.db --truth survey.csv"},
      .positionals = {store_positional()},
      .groups = flags_for(
          "evaluate",
          {{"Labels", {label_files_flag("truth", "Rows of a node and its true label; - is standard input", true)}}}),
      .run = run};
}

}  // namespace tvgraph::cli
