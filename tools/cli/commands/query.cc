#include <algorithm>

#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/row_output.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  const auto ways = {"NODE", "nodes", "all", "contradicted", "held-out", "explain", "class"};
  const bool ranks_some = arguments.has("class") && (arguments.has("NODE") || arguments.has("nodes"));
  if (std::count_if(ways.begin(), ways.end(), [&](const char* way) { return arguments.has(way); }) !=
      (ranks_some ? 2 : 1)) {
    throw UsageError(
        "say which nodes in one way: by their ids, --nodes FILE, --all, --contradicted, --held-out, --class CLASS or "
        "--explain NODE");
  }
  arguments.forbid_together("explain", "scores");
  arguments.forbid_together("explain", "first");
  require_file_for_reading_flags(arguments, "nodes");
  Job job(arguments);
  const RowOutput output = RowOutput::of(arguments, arguments.list("nodes"));
  const GraphStore store = job.open_store();
  QueryOptions options = job.options().query;
  if (arguments.has("NODE")) options.ids = arguments.list("NODE");
  RowStream rows =
      arguments.has("explain") ? store.explain(arguments.text("explain"), job.options().explain) : store.query(options);
  return output.write_answers(rows, job);
}

}  // namespace

Command query_command() {
  std::vector<Flag> own = {{"all", "", "Every node"},
                           {"explain", "NODE", "One node, then the neighbours that weigh most"}};
  for (Flag& flag : RowOutput::flags()) own.push_back(std::move(flag));
  return {.name = "query",
          .summary = "Print the labels of some nodes, or of all",
          .examples = {"tvgraph query friends.db alice bob", "tvgraph query friends.db --all --output labels.csv",
                       "tvgraph query friends.db --explain bob"},
          .positionals = {store_positional(), {"NODE", "Ids; put -- before one that starts with -", Positional::kAny}},
          .groups = flags_for("query", {{"Results", own}}),
          .run = run};
}

}  // namespace tvgraph::cli
