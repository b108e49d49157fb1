#include "algorithms/analysis/suggest.h"

#include <fmt/core.h>

#include "plugin/core/rows/label_columns.h"
#include "storage/base/text.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "tools/cli/commands/commands.h"

namespace tvgraph::cli {
namespace {

constexpr std::uint64_t kUsualCount = 10;

std::string reason_for(const Suggestion& suggestion, const ResultRow& row) {
  constexpr float kSure = 0.9F;
  if (suggestion.unreached > 0) return "no seed among " + counted(suggestion.unreached, "node");
  return !row.scores.empty() && row.scores[row.label] < kSure ? "uncertain" : "well connected";
}

int run(const Arguments& arguments) {
  const std::uint64_t count = arguments.whole("count", 1, kMostSuggestions).value_or(kUsualCount);
  const TableStyle style = read_style(arguments);
  Job job(arguments, arguments.text("DB"));
  const Store store(arguments.text("DB"), Access::kRead);
  ResultReader result = open_result(store, arguments.text("name", "default"), job.context());
  const std::vector<Suggestion> suggestions = suggest(store, result, count, job.context());
  job.clear_progress();

  Dictionary dictionary(store.database(), store.graph());
  ColumnReader<std::uint32_t> neighbours(store.database(), store.graph().neighbours);
  // No column is called "label", so that this table is never taken for answers.
  RowPrinter printer(style, {"node", "guess", "confidence", "neighbours", "reason"});
  for (const Suggestion& suggestion : suggestions) {
    const ResultRow row = result.row(suggestion.node);
    RowWriter& line = printer.begin_line().text(dictionary.id(suggestion.node));
    add_label(line, result.classes(), row);
    line.whole(neighbours[suggestion.node]).text(reason_for(suggestion, row)).end_row();
    printer.print_line(line.buffer());
  }
  printer.finish();
  if (suggestions.size() < count) job.context().note("no other node is worth asking about");
  return 0;
}

}  // namespace

Command suggest_command() {
  return {.name = "suggest",
          .summary = "List the nodes that are most worth labelling next",
          .examples = {"tvgraph suggest friends.db --count 20"},
          .positionals = {store_positional()},
          .groups = {{"Rows",
                      {{"count", "N", "How many (default: 10)"},
                       result_name_flag(),
                       {"format", "NAME", "tsv (default), csv or jsonl"}}},
                     general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
