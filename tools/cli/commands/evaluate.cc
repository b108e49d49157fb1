#include "algorithms/analysis/evaluate.h"

#include <fmt/core.h>

#include <algorithm>

#include "storage/base/text.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/input_flags.h"
#include "tools/cli/commands/steps.h"
#include "tools/cli/framework/json.h"

namespace tvgraph::cli {
namespace {

std::string confusion_table(const ClassScores& scores, bool with_unreached) {
  constexpr std::size_t kMostShown = 30;
  if (scores.confusion.empty()) return "";
  if (scores.classes.size() > kMostShown) return "\n(--json has the confusion table)";
  std::vector<std::string> headings = scores.classes;
  if (with_unreached) headings.emplace_back("(none)");
  std::vector<std::size_t> widths;
  const std::string corner = "true \\ learned";
  std::size_t first_width = corner.size();
  for (const std::string& name : scores.classes) first_width = std::max(first_width, name.size());
  std::string text = fmt::format("\n\n{:<{}}", corner, first_width);
  for (std::size_t column = 0; column < headings.size(); ++column) {
    widths.push_back(headings[column].size());
    for (const auto& row : scores.confusion)
      widths.back() = std::max(widths.back(), std::to_string(row[column]).size());
    text += fmt::format("  {:>{}}", headings[column], widths.back());
  }
  for (std::size_t row = 0; row < scores.classes.size(); ++row) {
    text += fmt::format("\n{:<{}}", scores.classes[row], first_width);
    for (std::size_t column = 0; column < headings.size(); ++column) {
      text += fmt::format("  {:>{}}", scores.confusion[row][column], widths[column]);
    }
  }
  return text;
}

Summary describe(const ClassScores& scores, std::uint64_t unreached) {
  std::vector<Json> rows;
  rows.reserve(scores.confusion.size());
  for (const auto& row : scores.confusion) rows.push_back(Json::array_of(row));
  const Json json = Json::object({{"accuracy", scores.accuracy},
                                  {"macro_f1", scores.macro_f1},
                                  {"classes", Json::array_of(scores.classes)},
                                  {"confusion", Json::array(rows)}});
  return {fmt::format("accuracy  {:.4f}\nmacro_f1  {:.4f}{}", scores.accuracy, scores.macro_f1,
                      confusion_table(scores, unreached > 0)),
          json.text()};
}

Summary describe(const ValueScores& scores) {
  const auto shown = [](std::optional<double> value) { return value ? fmt::format("{:.6g}", *value) : "undefined"; };
  return {fmt::format("nmse  {}\nrmse  {}\nr2    {}", shown(scores.nmse), shown(scores.rmse), shown(scores.r2)),
          Json::object({{"nmse", scores.nmse}, {"rmse", scores.rmse}, {"r2", scores.r2}}).text()};
}

int run(const Arguments& arguments) {
  Job job(arguments, arguments.text("DB"));
  const std::unique_ptr<LabelFile> truth = open_labels(arguments, "truth");
  const Store store(arguments.text("DB"), Access::kRead);
  const Evaluation evaluation = evaluate(store, arguments.text("name", "default"), *truth, job.context());
  const Summary scores =
      evaluation.classes ? describe(*evaluation.classes, evaluation.unreached) : describe(evaluation.values.value());
  std::string heading = fmt::format("on {} that were not seeds", counted(evaluation.nodes, "node"));
  if (evaluation.unreached > 0) {
    heading += fmt::format(", of which {} unreached and {}",
                           with_commas(evaluation.unreached) + (evaluation.unreached == 1 ? " is" : " are"),
                           evaluation.classes ? "counted as wrong" : "left out");
  }
  const Json counts = Json::object({{"nodes", evaluation.nodes}, {"unreached", evaluation.unreached}});
  job.summarise(heading + ":\n" + scores.text, counts.merged(Json::parse(scores.json)).text());
  return 0;
}

}  // namespace

Command evaluate_command() {
  FlagGroup labels = label_flags({"truth", "FILE", "Rows of a node and its true label; - is standard input", true});
  labels.flags.push_back(result_name_flag());
  return {.name = "evaluate",
          .summary = "Score a result against true labels, on the nodes that were not seeds",
          .examples = {"tvgraph evaluate friends.db --truth survey.csv"},
          .positionals = {store_positional()},
          .groups = {labels, text_flags(kLabelLayout), general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
