#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments);
  const std::string path = arguments.text("output", "-");
  const ExportOptions options{.name = job.options().name, .format = arguments.text("format")};
  job.summarise(core::summarise(job.open_store().export_graph(path, options)), Job::beside(path));
  return 0;
}

}  // namespace

Command export_command() {
  return {
      .name = "export",
      .summary = "Write the graph with its labels, for Gephi, Graphviz or a spreadsheet; or its tables, or the model",
      .examples = {"tvgraph export friends.db --output friends.graphml",
                   "tvgraph export friends.db --format csv > edges.csv",
                   "tvgraph export friends.db --format model --output friends.model"},
      .positionals = {store_positional()},
      .groups = flags_for(
          "export", {{"Results",
                      {{"output", "FILE", "Where to write (default: standard output)"},
                       {"format", "NAME", core::export_formats() + " (default: by the file's name, or graphml)"}}}}),
      .run = run};
}

}  // namespace tvgraph::cli
