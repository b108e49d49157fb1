#include <algorithm>

#include "storage/store/temporary_directory.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/input_flags.h"
#include "tools/cli/commands/steps.h"
#include "tools/cli/framework/json.h"

namespace tvgraph::cli {
namespace {

// Both ingest and query have a --format. Here the value tells which is meant.
TableStyle take_output_format(Arguments& arguments) {
  const std::optional<RowFormat> output = parse_row_format(arguments.text("format"));
  if (!output) arguments.forbid_together("format", "input-format");
  if (output || arguments.has("input-format")) arguments.set("format", {arguments.text("input-format")});
  return {output.value_or(RowFormat::kTsv), read_top(arguments)};
}

// Without --labels, they are an attribute of the nodes in the graph's own file.
void take_labels_from_graph(Arguments& arguments) {
  if (!arguments.has("label-attribute")) {
    throw UsageError("--labels FILE is required, or --label-attribute NAME for a graph whose nodes have labels");
  }
  const std::vector<std::string> graphs = arguments.list("EDGES");
  if (graphs.size() > 1) throw UsageError("of several files, name the one that has the attribute with --labels");
  if (is_read_once(graphs[0])) {
    throw UsageError("--label-attribute reads the graph twice, which a pipe does not allow; save it to a file");
  }
  arguments.set("labels", graphs);
}

int run(const Arguments& typed) {
  Arguments arguments = typed;
  require_one_stdin(arguments, {"EDGES", "nodes", "labels", "class-shares"});
  if (!arguments.has("labels")) take_labels_from_graph(arguments);
  const TableStyle style = take_output_format(arguments);
  const TemporaryDirectory directory(arguments.text("temp-dir"));
  Job job(arguments, directory.path());
  LearnStep learning(arguments, job, false);
  IngestStep ingesting(arguments, false);

  const Summary ingested = ingesting.run(directory.store_path(), job);
  const Summary learned = learning.run(directory.store_path(), job);
  const Json both = Json::object({{"ingest", Json::parse(ingested.json)}, {"learn", Json::parse(learned.json)}});
  job.summarise(ingested.text + "\n" + learned.text, both.text(), true);
  if (learning.interrupted()) return kExitInterrupted;
  print_all(Store(directory.store_path(), Access::kRead), LearnOptions().name, style, false, job);
  return 0;
}

}  // namespace

Command run_command() {
  FlagGroup edges = edge_flags();
  std::erase_if(edges.flags,
                [](const Flag& flag) { return flag.name == "id-attribute"; });  // the labels' flags have it
  std::find_if(edges.flags.begin(), edges.flags.end(), [](const Flag& flag) { return flag.name == "format"; })->name =
      "input-format";
  return {.name = "run",
          .summary = "Ingest, learn and print every label, on a temporary store",
          .examples = {"tvgraph run friends.csv --labels known.csv > labels.tsv",
                       "tvgraph run books.gml --label-attribute leaning"},
          .positionals = {{"EDGES", "The graph's files; - is standard input", Positional::kOneOrMore}},
          .groups = {label_flags({"labels", "FILE", "Rows of a node and its label; not needed with --label-attribute"}),
                     {"Rows",
                      {{"format", "NAME", "tsv (default), csv or jsonl; any other is an --input-format"}, top_flag()}},
                     LearnStep::flags(false),
                     edges,
                     text_flags(kBothLayouts),
                     general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
