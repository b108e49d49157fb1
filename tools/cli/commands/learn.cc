#include "algorithms/learn.h"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "algorithms/learn_options.h"
#include "plugin/core/resources.h"
#include "storage/base/text.h"
#include "storage/db/unsynced_files.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/input_flags.h"
#include "tools/cli/commands/steps.h"

namespace tvgraph::cli {
namespace {

std::string describe(const LearnSummary& summary, const LearnOptions& options) {
  const std::string iterations = counted(summary.iterations, "iteration");
  if (summary.stopped == Stopped::kInterrupted) {
    const bool saved = std::isfinite(options.checkpoint_seconds);
    return fmt::format("interrupted after {}{}", iterations, saved ? "; the same command with --resume goes on" : "");
  }
  std::string text = fmt::format(
      "{} learned {} from {} in {:.2f} s; {} {}", name_of(summary.method),
      summary.task == Task::kRegress ? "real values" : counted(summary.classes, "class", "classes"),
      counted(summary.seeds, "seed"), summary.seconds,
      summary.stopped == Stopped::kConverged ? "it converged in" : "it stopped at its limit, after", iterations);
  if (!summary.choice.empty()) text += "\n" + summary.choice;
  if (summary.estimated_accuracy)
    text += fmt::format("\nestimated accuracy {:.1f}%", 100 * *summary.estimated_accuracy);
  if (summary.estimated_r2) text += fmt::format("\nestimated R^2 {:.3f}", *summary.estimated_r2);
  text += fmt::format("\ntotal variation {:.6g}, seed error {:.3g}", summary.total_variation.value_or(0),
                      summary.seed_error.value_or(0));
  if (summary.objective && summary.lower_bound) {
    text += fmt::format("; the optimum lies between {:.6g} and {:.6g}", *summary.lower_bound, *summary.objective);
  }
  if (summary.unreached > 0) {
    text += fmt::format("\n{} unreached: no seed is in the same component",
                        counted(summary.unreached, "node is", "nodes are"));
  }
  if (summary.contradicted > 0) {
    text += fmt::format("\nthe graph contradicts {} (`tvgraph query --contradicted` lists them)",
                        counted(summary.contradicted, "seed"));
  }
  return text;
}

int run(const Arguments& arguments) {
  require_one_stdin(arguments, {"labels", "class-shares"});
  Job job(arguments, arguments.text("DB"));
  LearnStep step(arguments, job, true);
  const Summary summary = step.run(arguments.text("DB"), job);
  job.summarise(summary.text, summary.json);
  return step.interrupted() ? kExitInterrupted : 0;
}

}  // namespace

FlagGroup LearnStep::flags(bool lasting) {
  FlagGroup group{"Learning"};
  for (const LearnOption& option : learn_options()) {
    if (!lasting && option.get == nullptr) continue;
    group.flags.push_back({std::string(option.name), std::string(option.placeholder), std::string(option.help)});
  }
  group.flags.push_back(
      {"class-shares", "FILE", "Rows of a label and its share: how common each class is among all nodes"});
  group.flags.push_back({"io", "MODE", "auto, direct or buffered; direct bypasses the page cache"});
  return group;
}

LearnOptions LearnStep::read_options(const Arguments& arguments) {
  LearnOptions options;
  for (const LearnOption& option : learn_options()) {
    const std::string name(option.name);
    if (!arguments.has(name)) continue;
    option.set(options, name, option.kind == LearnOption::Kind::kSwitch ? "true" : arguments.text(name));
  }
  validate(options);
  return options;
}

Summary LearnStep::summarise(const LearnSummary& summary, const LearnOptions& options) {
  return {describe(summary, options), to_json(summary)};
}

LearnStep::LearnStep(const Arguments& arguments, const Job& job, bool lasting)
    : lasting_(lasting), options_(read_options(arguments)) {
  if (!lasting) options_.checkpoint_seconds = std::numeric_limits<double>::infinity();
  if (arguments.has("class-shares")) {
    for (ClassShare& row :
         read_share_file(arguments.text("class-shares"), job.context(), read_text_options(arguments, kNoLayout))) {
      options_.class_shares.emplace(std::move(row.label), row.share);
    }
    validate(options_);
  }
  labels_ = open_labels(arguments, "labels");
}

Summary LearnStep::run(const std::string& store_path, const Job& job) {
  DatabaseOptions database = database_options(job.resources(), store_path);
  if (!lasting_) database.files = unsynced_files();
  Store store(store_path, Access::kWrite, database);
  const LearnSummary summary = learn(store, *labels_, options_, job.context());
  if (summary.seeds == store.graph().nodes)
    job.context().warn(
        "every node has a label already, so there was nothing to learn (to try tvgraph, give --labels a few of them, "
        "and `evaluate` on all)");
  interrupted_ = summary.stopped == Stopped::kInterrupted;
  return summarise(summary, options_);
}

Command learn_command() {
  return {.name = "learn",
          .summary = "Learn a label for every node of a store, from the labels of a few",
          .examples = {"tvgraph learn friends.db --labels known.csv",
                       "tvgraph learn friends.db --labels ages.csv --name age --task regress --method tv"},
          .positionals = {store_positional()},
          .groups = {label_flags({"labels", "FILE", "Rows of a node and its label; - is standard input", true}),
                     LearnStep::flags(true), text_flags(kLabelLayout), general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
