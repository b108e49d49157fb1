#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  require_file_for_reading_flags(arguments, "truth");
  Job job(arguments);
  const std::optional<LabelInput> truth =
      arguments.has("truth") ? std::optional(job.label_file("truth")) : std::nullopt;
  job.summarise(core::summarise(job.open_store().assess(truth, job.options().evaluate)));
  return 0;
}

}  // namespace

Command evaluate_command() {
  return {
      .name = "evaluate",
      .summary = "Score a result on its held-out seeds or against true labels; set thresholds, or compare two",
      .examples = {"tvgraph evaluate friends.db --truth survey.csv",
                   "tvgraph evaluate bank.db --class fraud --thresholds",
                   "tvgraph evaluate bank.db --name june --against may"},
      .positionals = {store_positional()},
      .groups = flags_for(
          "evaluate",
          {{"Labels",
            {label_files_flag("truth", "Rows of a node and its true label (default: the held-out seeds)", false)}}}),
      .run = run};
}

}  // namespace tvgraph::cli
