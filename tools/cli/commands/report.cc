#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/row_output.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  require_file_for_reading_flags(arguments, "truth");
  Job job(arguments);
  const std::string path = arguments.text("output");
  refuse_replacing(arguments.list("truth"), path);
  ReportOptions options{.name = job.options().query.name};
  if (arguments.has("truth")) options.truth = job.label_file("truth");
  job.open_store().report(path, options);
  job.summarise(core::summarise_report(path), Job::beside(path));
  return 0;
}

}  // namespace

Command report_command() {
  return {
      .name = "report",
      .summary = "Write one page of plots that shows a result, and how far to trust it",
      .examples = {"tvgraph report friends.db --output report.html",
                   "tvgraph report friends.db --output report.html --truth survey.csv"},
      .positionals = {store_positional()},
      .groups = flags_for(
          "report", {{"Results", {{"output", "FILE", "The HTML file to write; - is standard output", true}}},
                     {"Labels", {label_files_flag("truth", "True labels to score against, as for evaluate", false)}}}),
      .run = run};
}

}  // namespace tvgraph::cli
