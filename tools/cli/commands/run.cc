#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/row_output.h"

namespace tvgraph::cli {
namespace {

bool serves_run(const core::Option& option) {
  return !option.for_lasting_stores && (option.serves("ingest") || option.serves("learn") || option.serves("run"));
}

bool is_row_format(const std::string& name) {
  return name == "tsv" || name == "csv" || name == "jsonl" || name == "parquet";
}

// Both ingest and query have a --format. Here the value tells which is meant.
Arguments with_input_format(Arguments arguments) {
  if (!arguments.has("format") || is_row_format(arguments.text("format"))) return arguments;
  arguments.forbid_together("format", "input-format");
  arguments.options["format"] = arguments.text("format");
  return arguments;
}

int run(const Arguments& typed) {
  const Arguments arguments = with_input_format(typed);
  if (!arguments.has("EDGES") && !arguments.has("features") && !arguments.has("schema"))
    throw UsageError("EDGES is required, unless there are --features or a --schema");
  Job job(arguments);
  const core::Options& options = job.options();
  std::vector<std::string> inputs = arguments.list("EDGES");
  for (const std::string& path : arguments.list("labels")) inputs.push_back(path);
  inputs.insert(inputs.end(), {options.edge_file.nodes_file, options.edge_file.features.path, options.edge_file.schema,
                               options.learn.class_shares_file});
  const RowOutput output(arguments.text("output", "-"),
                         is_row_format(arguments.text("format")) ? arguments.text("format") : "", inputs);
  GraphStore store = job.open_store();

  const core::RunSummary summary = core::run(store, arguments.list("EDGES"), arguments.list("labels"), options);
  job.summarise(core::summarise(summary), Job::beside(output.path()));
  if (summary.learn.stopped == Stopped::kInterrupted) return kExitInterrupted;
  QueryOptions query = options.query;
  query.time_column.clear();  // it was the labels'
  RowStream rows = store.query(query);
  output.write(rows, job);
  return 0;
}

}  // namespace

Command run_command() {
  std::vector<Flag> rows = RowOutput::flags();
  rows.back().help += "; any other is an --input-format";
  std::vector<FlagGroup> groups = flags_for(
      serves_run,
      {{"Labels",
        {label_files_flag("labels", "Rows of a node and its label; not needed with --label-attribute", false)}},
       {"Results", rows}});
  flag_for("format", groups).name = "input-format";
  return {.name = "run",
          .summary = "Ingest, learn and print every label, on a temporary store",
          .examples = {"tvgraph run friends.csv --labels known.csv --output labels.csv",
                       "tvgraph run books.gml --label-attribute leaning"},
          .positionals = {{"EDGES", "The graph's files; - is standard input. Not needed with --features or --schema",
                           Positional::kAny}},
          .groups = groups,
          .run = run};
}

}  // namespace tvgraph::cli
