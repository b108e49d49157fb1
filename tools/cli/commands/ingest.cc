#include "storage/ingest/ingest.h"

#include <fmt/core.h>

#include "algorithms/learn_options.h"
#include "storage/base/machine.h"
#include "storage/base/text.h"
#include "storage/db/unsynced_files.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/input_flags.h"
#include "tools/cli/commands/steps.h"
#include "tools/cli/framework/json.h"

namespace tvgraph::cli {
namespace {

std::string describe(const IngestSummary& summary) {
  std::string text = fmt::format("{}, {} and {}, in {:.2f} s", counted(summary.nodes, "node"),
                                 counted(summary.edges, summary.weighted ? "weighted edge" : "edge"),
                                 counted(summary.components, "component"), summary.seconds);
  if (summary.duplicates > 0) text += fmt::format("; merged {}", counted(summary.duplicates, "repeated edge"));
  if (summary.self_loops > 0) text += fmt::format("; dropped {}", counted(summary.self_loops, "self-loop"));
  if (summary.zero_weights > 0) text += fmt::format("; dropped {} of weight 0", counted(summary.zero_weights, "edge"));
  return text;
}

int run(const Arguments& arguments) {
  require_one_stdin(arguments, {"EDGES", "nodes"});
  Job job(arguments, arguments.text("DB"));
  const Summary summary = IngestStep(arguments, true).run(arguments.text("DB"), job);
  job.summarise(summary.text, summary.json);
  return 0;
}

}  // namespace

IngestStep::IngestStep(const Arguments& arguments, bool lasting) : lasting_(lasting) {
  arguments.forbid_together("append", "replace");
  if (arguments.has("duplicates")) options_.duplicates = parse_duplicates(arguments.text("duplicates"));
  if (arguments.has("append")) options_.existing = Existing::kAppend;
  if (arguments.has("replace")) options_.existing = Existing::kReplace;
  edges_ = open_edges(arguments);
}

Summary IngestStep::run(const std::string& store_path, const Job& job) {
  Store store(store_path, Access::kCreate, {.files = lasting_ ? nullptr : unsynced_files()});
  const IngestSummary summary = ingest(store, *edges_, options_, job.context());
  const Json json = Json::object({{"nodes", summary.nodes},
                                  {"edges", summary.edges},
                                  {"components", summary.components},
                                  {"weighted", summary.weighted},
                                  {"self_loops", summary.self_loops},
                                  {"zero_weights", summary.zero_weights},
                                  {"duplicates", summary.duplicates},
                                  {"skipped_lines", edges_->skipped_lines()},
                                  {"seconds", summary.seconds},
                                  {"peak_memory", peak_resident_bytes()}});
  return {describe(summary), json.text()};
}

Command ingest_command() {
  return {
      .name = "ingest",
      .summary = "Read a graph into a store",
      .examples = {"tvgraph ingest friends.db friends.csv", "tvgraph ingest friends.db more.csv --append"},
      .positionals = {store_positional(), {"EDGES", "The graph's files; - is standard input", Positional::kOneOrMore}},
      .groups = {{"A store that holds a graph",
                  {{"append", "", "Add to the graph; its results stay readable, marked stale"},
                   {"replace", "", "Replace the graph, and remove its results"}}},
                 edge_flags(),
                 text_flags(kMainLayout),
                 general_flags()},
      .run = run};
}

}  // namespace tvgraph::cli
