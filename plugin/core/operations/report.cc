#include <fmt/core.h>

#include <filesystem>

#include "plugin/core/output_file.h"
#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "plugin/core/rows/label_columns.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/input_flags.h"

namespace tvgraph::cli {
namespace {

FlagGroup truth_flags() { return label_flags({"truth", "FILE", "True labels to score against, as for evaluate"}); }

std::string title_of(const std::string& store_path, const std::string& name) {
  std::filesystem::path path = std::filesystem::absolute(store_path).lexically_normal();
  if (!path.has_filename()) path = path.parent_path();
  return fmt::format("Labels of {}{}", path.filename().string(), name == "default" ? "" : ": " + name);
}

int run(const Arguments& arguments) {
  for (const FlagGroup& group : {truth_flags(), text_flags(kLabelLayout)}) {
    for (const Flag& flag : group.flags) {
      if (arguments.has(flag.name) && !arguments.has("truth"))
        throw UsageError(fmt::format("--{} is for --truth FILE", flag.name));
    }
  }
  Job job(arguments, arguments.text("DB"));
  const Context& context = job.context();
  const std::unique_ptr<LabelFile> truth = arguments.has("truth") ? open_labels(arguments, "truth") : nullptr;
  const Store store(arguments.text("DB"), Access::kRead);
  const std::string name = arguments.text("name", "default");
  OutputFile output(arguments.text("output"));
  std::optional<Evaluation> evaluation;
  if (truth) evaluation = evaluate(store, name, *truth, context);

  using namespace report;
  ResultReader result = open_result(store, name, context);
  Dictionary dictionary(store.database(), store.graph());
  const Survey survey(store, result, context);
  const Subject subject{store, context, result, dictionary, survey, Json::parse(result.info().summary)};
  std::string body = overview(subject, evaluation);
  for (const auto section : {run_section, graph_section, labels_section, confidence_section}) body += section(subject);
  if (evaluation) body += scores_section(*evaluation, truth->name());
  for (const auto section : {contradicted_section, unreached_section, convergence_section}) body += section(subject);
  output.write(page(title_of(store.path(), name), body));
  output.finish();
  const std::string path = arguments.text("output");
  job.summarise(output.is_standard() ? "wrote the report" : "wrote " + path, Json::object({{"output", path}}).text(),
                output.is_standard());
  return 0;
}

}  // namespace

Command report_command() {
  return {.name = "report",
          .summary = "Write one page of plots that shows a result, and how far to trust it",
          .examples = {"tvgraph report friends.db --output report.html",
                       "tvgraph report friends.db --output report.html --truth survey.csv"},
          .positionals = {store_positional()},
          .groups = {{"Page",
                      {{"output", "FILE", "The HTML file to write; - is standard output", true}, result_name_flag()}},
                     truth_flags(),
                     text_flags(kLabelLayout),
                     general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
