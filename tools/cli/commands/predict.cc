#include <algorithm>

#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/row_output.h"

namespace tvgraph::cli {
namespace {

// A flag that says how to read a file needs one that it can be meant for.
void require_files(const Arguments& arguments) {
  for (const auto& [name, text] : arguments.options) {
    const core::Option& option = core::option_named(name);
    if (!option.for_files || name == "model" || name == "node_list" || name == "features" || name == "time_column" ||
        arguments.has("schema"))
      continue;
    const bool of_features = option.group == core::option_named("features").group;
    const bool of_edges = option.group == core::option_named("source").group;
    if ((arguments.has("features") && !of_edges) || (arguments.has("edges") && !of_features)) continue;
    if (arguments.has("nodes") && option.serves("query")) continue;
    const char* const file =
        of_features ? "--features" : (option.serves("query") && !arguments.has("NODE") ? "--nodes" : "--edges");
    throw UsageError(as_flag({.name = name}) + " is for " + file + " FILE");
  }
}

// Adds the nodes and the edges that were typed.
int answer(const Arguments& arguments, Job& job, PredictOptions options,
           RowStream (GraphStore::*operation)(const PredictOptions&) const) {
  options.edge_files = arguments.list("edges");
  if (arguments.has("NODE")) options.query.ids = arguments.list("NODE");
  std::vector<std::string> inputs = options.edge_files;
  inputs.insert(inputs.end(),
                {options.query.node_list, options.reading.features.path, options.reading.schema, options.model});
  const RowOutput output = RowOutput::of(arguments, inputs);
  const GraphStore store = job.open_store();
  RowStream rows = (store.*operation)(options);
  return output.write_answers(rows, job);
}

std::vector<FlagGroup> groups_for(std::string_view operation, std::vector<Flag> own) {
  for (Flag& flag : RowOutput::flags()) own.push_back(std::move(flag));
  const Flag edges{.name = "edges",
                   .placeholder = "FILE",
                   .help = "More edges, which are not stored. Repeat it for more files",
                   .repeats = true};
  std::vector<FlagGroup> groups = flags_for(operation, {{"Results", own}, {"Edges", {edges}}});
  flag_for("format", groups).name = "input-format";
  return groups;
}

int explain(const Arguments& arguments) {
  require_files(arguments);
  Job job(arguments);
  return answer(arguments, job, core::contribution_options(job.options()), &GraphStore::contributions);
}

int run(const Arguments& arguments) {
  const auto ways = {"NODE", "nodes", "all", "class"};
  const auto count = std::ranges::count_if(ways, [&](const char* way) { return arguments.has(way); }) -
                     (arguments.has("class") && (arguments.has("NODE") || arguments.has("nodes")) ? 1 : 0);
  if (count > 1 || (count == 0 && !arguments.has("edges") && !arguments.has("features") && !arguments.has("schema")))
    throw UsageError("say which nodes in one way: by their ids, --nodes FILE, --all or --class CLASS");
  require_files(arguments);
  Job job(arguments);
  PredictOptions options = core::predict_options(job.options());
  options.all = arguments.has("all");
  return answer(arguments, job, std::move(options), &GraphStore::predict);
}

}  // namespace

Command explain_command() {
  return {.name = "explain",
          .summary = "Say why a node has its score, or which parts matter over all nodes",
          .examples = {"tvgraph explain bank.db account:17", "tvgraph explain bank.db --first 10"},
          .positionals = {store_positional(), {"NODE", "One id; with none, all nodes", Positional::kAny}},
          .groups = groups_for("contributions", {}),
          .run = explain};
}

Command predict_command() {
  return {
      .name = "predict",
      .summary = "Label nodes with the model that learn kept, with no learning",
      .examples = {"tvgraph predict friends.db alice bob",
                   "tvgraph predict friends.db --edges today.csv --features newcomers.csv",
                   "tvgraph predict other.db --model friends.model --all"},
      .positionals = {store_positional(),
                      {"NODE", "Ids; by default those that --features, --edges or --schema bring", Positional::kAny}},
      .groups = groups_for("predict", {{"all", "", "Every node"}}),
      .run = run};
}

}  // namespace tvgraph::cli
