#include "plugin/core/operations/learn.h"

#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments);
  const LearnOptions& options = job.options().learn;
  try {
    job.summarise(core::summarise(job.open_store().learn_from(job.label_file("labels"), options), options));
  } catch (const core::LearnInterrupted& interruption) {
    job.summarise(core::summarise(*interruption.summary, options));
    return kExitInterrupted;
  }
  return 0;
}

}  // namespace

Command learn_command() {
  return {.name = "learn",
          .summary = "Learn a label for every node of a store, from the labels of a few",
          .examples = {"tvgraph learn friends.db --labels known.csv",
                       "tvgraph learn friends.db --labels ages.csv --name age --task regress --method tv"},
          .positionals = {store_positional()},
          .groups = flags_for(
              "learn",
              {{"Labels", {label_files_flag("labels", "Rows of a node and its label; - is standard input", true)}}}),
          .run = run};
}

}  // namespace tvgraph::cli
