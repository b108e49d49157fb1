#include <fmt/core.h>

#include "algorithms/learn_options.h"
#include "algorithms/methods/registry.h"
#include "algorithms/problem/seeds.h"
#include "storage/base/text.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/steps.h"
#include "tools/cli/framework/json.h"

namespace tvgraph::cli {
namespace {

Summary describe_results(const Catalog& catalog) {
  std::string text;
  std::vector<Json> all;
  for (const auto& [name, result] : catalog.results) {
    const Json summary = Json::parse(result.summary);
    text += fmt::format("\nresult      {}: {} by {} from {} seeds{}", name,
                        result.classes == 0 ? "real values" : counted(result.classes, "class", "classes"),
                        summary.member("method"), summary.member("seeds"), result.stale ? " (stale)" : "");
    all.push_back(Json::object({{"name", name}, {"stale", result.stale}}).merged(summary));
  }
  std::vector<Json> checkpoints;
  for (const auto& [name, checkpoint] : catalog.checkpoints) {
    text += fmt::format("\ncheckpoint  {}", name);
    checkpoints.emplace_back(name);
  }
  return {text, Json::object({{"results", Json::array(all)}, {"checkpoints", Json::array(checkpoints)}}).text()};
}

Summary describe_needs(const Store& store, const Arguments& arguments, unsigned threads) {
  LearnOptions options;
  for (const LearnOption& option : learn_options()) {
    if (option.name == "method" && arguments.has("method")) option.set(options, option.name, arguments.text("method"));
  }
  const std::uint64_t classes = arguments.whole("classes", 1, kMostClasses).value_or(0);
  const Task task = classes == 0 ? Task::kRegress : Task::kClassify;
  const Footprint footprint = footprint_of(options.method, task, std::max<std::size_t>(classes, 1),
                                           usual_precision(options.method, store.graph()));
  const Appetite appetite = Appetite::of(GraphReader(store.database(), store.graph()), footprint, threads);
  const std::uint64_t state = std::max(Context::memory_for(appetite.state_in_memory), kLeastMemory);
  const std::uint64_t all = std::max(Context::memory_for(appetite.all_in_memory), kLeastMemory);
  const Json memory = Json::object({{"least", kLeastMemory}, {"state_in_memory", state}, {"all_in_memory", all}});
  std::string text =
      fmt::format("\n\nTo learn {} with {}, any --memory from 128M will do",
                  classes == 0 ? "real values" : counted(classes, "class", "classes"), name_of(options.method));
  if (all == kLeastMemory) {
    text += ", and all is in memory";
  } else {
    text += fmt::format(". With {}M only the adjacency is read from the disk,\nand with {}M all is in memory",
                        divide_up(state, kMiB), divide_up(all, kMiB));
  }
  return {text + ".\n--classes and --method ask about another run.", Json::object({{"memory", memory}}).text()};
}

int run(const Arguments& arguments) {
  Job job(arguments, arguments.text("DB"));
  const Store store(arguments.text("DB"), Access::kRead);
  const GraphInfo& graph = store.graph();
  const std::uint64_t bytes = bytes_on_disk(store.path());
  const auto version = static_cast<std::uint64_t>(store.database().directory().format_version());
  const Summary results = describe_results(store.catalog());
  const Summary needs = describe_needs(store, arguments, job.context().threads());
  const std::string text =
      fmt::format("nodes       {}\nedges       {}{}\ncomponents  {}\nmax degree  {:.10g}\non disk     {}, format {}",
                  with_commas(graph.nodes), with_commas(graph.edges), graph.weighted() ? ", weighted" : "",
                  with_commas(graph.components), graph.max_degree, format_bytes(bytes), version);
  const Json json =
      Json::object({{"nodes", graph.nodes},
                    {"edges", graph.edges},
                    {"weighted", graph.weighted()},
                    {"components", graph.components},
                    {"max_degree", graph.weighted() ? Json(graph.max_degree) : Json(graph.max_neighbours)},
                    {"max_neighbours", graph.max_neighbours},
                    {"bytes", bytes},
                    {"adjacency_bytes", graph.adjacency_bytes},
                    {"format_version", version}});
  job.summarise(text + results.text + needs.text,
                json.merged(Json::parse(results.json)).merged(Json::parse(needs.json)).text());
  return 0;
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "Describe a store, and the memory that learning on it can use",
          .examples = {"tvgraph info friends.db --classes 10"},
          .positionals = {store_positional()},
          .groups = {{"The run to size",
                      {{"classes", "K", "How many classes (default: real values)"},
                       {"method", "METHOD", "Which method (default: auto)"}}},
                     general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
