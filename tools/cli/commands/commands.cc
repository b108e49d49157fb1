#include "tools/cli/commands/commands.h"

#include "tools/generate/command.h"

namespace tvgraph::cli {

Command program_command() {
  return {.name = "tvgraph",
          .summary = "Gives every node of a graph a label, from the labels of a few.",
          .examples = {"tvgraph run friends.csv --labels known.csv --output labels.csv",
                       "tvgraph ingest friends.db friends.csv", "tvgraph learn friends.db --labels known.csv",
                       "tvgraph query friends.db alice bob", "tvgraph help learn"}};
}

std::vector<Command> all_commands() {
  std::vector<Command> commands = {run_command(),    schema_command(),  ingest_command(),  learn_command(),
                                   query_command(),  predict_command(), explain_command(), evaluate_command(),
                                   report_command(), suggest_command(), export_command(),  info_command(),
                                   check_command(),  remove_command()};
  for (Command& command : generate_commands()) commands.push_back(std::move(command));
  return commands;
}

}  // namespace tvgraph::cli
