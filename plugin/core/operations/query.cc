#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <numeric>

#include "algorithms/problem/seeds.h"
#include "plugin/core/operations/explain.h"
#include "plugin/core/rows/label_columns.h"
#include "storage/base/text.h"
#include "storage/store/dictionary.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/input_flags.h"

namespace tvgraph::cli {
namespace {

// Answers for nodes in the order asked. It looks many up at once, by id and then by number, so that a long list reads
// each block of the store once a batch and not once a node.
class Answers {
 public:
  Answers(const Store& store, const std::string& name, const TableStyle& style, const Context& context)
      : context_(context),
        dictionary_(store.database(), store.graph()),
        result_(open_result(store, name, context)),
        table_(result_.classes(), style) {
    std::size_t longest = 0;
    for (const std::string& label : result_.classes()) longest = std::max(longest, label.size());
    line_bytes_ = 256 + std::min<std::size_t>(style.top, result_.classes().size()) * (2 * longest + 64);
  }

  void ask(std::string_view id) {
    asked_.push_back({std::string(id)});
    bytes_ += 3 * id.size() + line_bytes_;
    if (bytes_ >= context_.workspace() / 4) answer();
  }

  // Returns whether every node was known.
  bool finish() {
    answer();
    table_.finish();
    if (unknown_ > kMostNamed)
      context_.note(fmt::format("and {}", counted(unknown_ - kMostNamed, "more unknown node")));
    return unknown_ == 0;
  }

 private:
  static constexpr std::uint64_t kMostNamed = 100;

  struct Asked {
    std::string id;
    std::optional<Node> number;
    std::string line;
  };

  void answer() {
    context_.throw_if_cancelled();
    std::vector<Asked*> order;
    order.reserve(asked_.size());
    for (Asked& each : asked_) order.push_back(&each);
    std::sort(order.begin(), order.end(), [](const Asked* a, const Asked* b) { return a->id < b->id; });
    for (Asked* each : order) each->number = dictionary_.number(each->id);
    std::sort(order.begin(), order.end(), [](const Asked* a, const Asked* b) { return a->number < b->number; });
    for (Asked* each : order) {
      if (each->number) each->line = table_.spell(each->id, result_.row(*each->number));
    }
    for (const Asked& each : asked_) {
      if (each.number) {
        table_.print_line(each.line);
      } else if (++unknown_ <= kMostNamed) {
        context_.note(fmt::format("the graph has no node {}", quote(each.id)));
      }
    }
    asked_.clear();
    bytes_ = 0;
  }

  const Context& context_;
  Dictionary dictionary_;
  ResultReader result_;
  LabelTable table_;
  std::size_t line_bytes_;  // at most, beside the id
  std::vector<Asked> asked_;
  std::size_t bytes_ = 0;
  std::uint64_t unknown_ = 0;
};

int run(const Arguments& arguments) {
  const auto ways = {"NODE", "nodes", "all", "contradicted", "explain"};
  if (std::count_if(ways.begin(), ways.end(), [&](const char* way) { return arguments.has(way); }) != 1) {
    throw UsageError("say which nodes in one way: by their ids, --nodes FILE, --all, --contradicted or --explain NODE");
  }
  for (const Flag& flag : text_flags(kMainLayout).flags) {
    if (arguments.has(flag.name) && !arguments.has("nodes"))
      throw UsageError(fmt::format("--{} is for --nodes FILE", flag.name));
  }
  TableStyle style = read_style(arguments);
  Job job(arguments, arguments.text("DB"));
  const Store store(arguments.text("DB"), Access::kRead);
  const std::string name = arguments.text("name", "default");
  if (arguments.has("explain")) {
    constexpr std::uint64_t kNeighboursShown = 10;
    if (!arguments.has("top")) style.top = kNeighboursShown;
    explain(store, name, arguments.text("explain"), style, job.context());
    return 0;
  }
  if (arguments.has("all") || arguments.has("contradicted")) {
    print_all(store, name, style, arguments.has("contradicted"), job);
    return 0;
  }

  Answers answers(store, name, style, job.context());
  for (const std::string& id : arguments.list("NODE")) answers.ask(id);
  if (arguments.has("nodes")) {
    read_node_file(
        arguments.text("nodes"), job.context(), [&](std::string_view id) { answers.ask(id); },
        read_text_options(arguments, kMainLayout));
  }
  job.clear_progress();
  return answers.finish() ? 0 : kExitFailure;
}

}  // namespace

Flag top_flag() { return {"top", "K", "Show the K likeliest classes, not only the first"}; }

std::uint64_t read_top(const Arguments& arguments) { return arguments.whole("top", 1, kMostClasses).value_or(1); }

void print_all(const Store& store, const std::string& name, const TableStyle& style, bool only_contradicted, Job& job) {
  constexpr Node kReportEvery = 4096;
  const std::uint64_t nodes = store.graph().nodes;
  const bool on_screen = ::isatty(STDOUT_FILENO) == 1;  // where a bar would mix with the rows
  Dictionary dictionary(store.database(), store.graph());
  ResultReader result = open_result(store, name, job.context());
  LabelTable table(result.classes(), style);
  for (Node node = 0; node < nodes; ++node) {
    if (node % kReportEvery == 0) {
      job.context().throw_if_cancelled();
      if (!on_screen) job.context().progress({"writing", "rows", node, nodes});
    }
    const ResultRow row = result.row(node);
    if (!only_contradicted || row.status == NodeStatus::kContradicted)
      table.print_line(table.spell(dictionary.id(node), row));
  }
  job.clear_progress();
  table.finish();
}

Command query_command() {
  return {.name = "query",
          .summary = "Print the labels of some nodes, or of all",
          .examples = {"tvgraph query friends.db alice bob", "tvgraph query friends.db --all --format csv > labels.csv",
                       "tvgraph query friends.db --explain bob"},
          .positionals = {store_positional(), {"NODE", "Ids; put -- before one that starts with -", Positional::kAny}},
          .groups = {{"Rows",
                      {{"nodes", "FILE", "The nodes listed in a file; - is standard input"},
                       {"all", "", "Every node"},
                       {"contradicted", "", "The seeds whose label the rest of the graph speaks against"},
                       {"explain", "NODE",
                        "One node, then the neighbours that weigh most; --top K says how many (default: 10)"},
                       result_name_flag(),
                       {"format", "NAME", "tsv (default), csv or jsonl"},
                       top_flag()}},
                     text_flags(kMainLayout),
                     general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
