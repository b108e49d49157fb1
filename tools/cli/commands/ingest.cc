#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  if (!arguments.has("EDGES") && !arguments.has("features") && !arguments.has("schema"))
    throw UsageError("EDGES is required, unless there are --features or a --schema");
  Job job(arguments);
  job.summarise(core::summarise(
      job.open_store().ingest_files(arguments.list("EDGES"), job.options().edge_file, job.options().ingest)));
  return 0;
}

}  // namespace

Command ingest_command() {
  return {.name = "ingest",
          .summary = "Read a graph into a store",
          .examples = {"tvgraph ingest friends.db friends.csv", "tvgraph ingest friends.db more.csv --append",
                       "tvgraph ingest bank.db --schema bank.json"},
          .positionals = {store_positional(),
                          {"EDGES", "The graph's files; - is standard input. Not needed with --features or --schema",
                           Positional::kAny}},
          .groups = flags_for("ingest"),
          .run = run};
}

}  // namespace tvgraph::cli
