#include "algorithms/analysis/suggest.h"

#include "plugin/core/rows/label_columns.h"
#include "plugin/core/rows/listing.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/store/column.h"

namespace tvgraph {
namespace {

std::string reason_for(const Suggestion& suggestion, const ResultRow& row, bool linked) {
  constexpr float kSure = 0.9F;
  if (suggestion.unreached > 0) return "no seed among " + counted(suggestion.unreached, "node");
  return !linked || (!row.scores.empty() && row.scores[row.label] < kSure) ? "uncertain" : "well connected";
}

struct Suggested {
  std::vector<Node> nodes;
  std::vector<std::int64_t> neighbours;
  std::vector<std::string> reasons;
};

Suggested choose(core::StoredRows& stream, std::size_t count, const std::optional<std::vector<Node>>& among) {
  const Store& store = stream.snapshot.store;
  ColumnReader<std::uint32_t> neighbours(store.database(), store.graph().neighbours);
  Suggested chosen;
  for (const Suggestion& suggestion : suggest(store, stream.result, count, among, stream.context)) {
    chosen.nodes.push_back(suggestion.node);
    chosen.neighbours.push_back(neighbours[suggestion.node]);
    chosen.reasons.push_back(reason_for(suggestion, stream.result.row(suggestion.node), chosen.neighbours.back() > 0));
  }
  if (chosen.nodes.size() < count) stream.context.note("no other node is worth asking about");
  return chosen;
}

}  // namespace

RowStream GraphStore::suggest(const SuggestOptions& options) const {
  require_within("count", options.count, 1, kMostSuggestions);
  auto stream = std::make_unique<core::StoredRows>(*impl_, options.name);
  if (const ResultInfo& info = stream->result.info(); info.ranking || info.multilabel) {
    throw UsageError(phrase("{} looks for nodes between two classes, and this result {}", operation("suggest"),
                            info.ranking ? "is a ranking" : "gives a node several labels"),
                     {phrase("{} with {} and {} lists the likeliest nodes, to review first", operation("query"),
                             option("class", "CLASS"), option("first", "N"))});
  }
  const auto chosen = std::make_shared<Suggested>();
  // The work waits for the first row, since a database opens a table once only to learn its columns.
  stream->next_row = [&rows = *stream, chosen, count = options.count,
                      among = stream->listed(options.node_list, options.node_list_text), ready = false]() mutable {
    if (!ready) *chosen = choose(rows, count, among);
    ready = true;
    return rows.position < chosen->nodes.size() ? std::optional(rows.row_of(chosen->nodes[rows.position]))
                                                : std::nullopt;
  };
  stream->define({
      core::node_column(),
      core::label_column("guess",
                         stream->labelling),  // not "label", so that this table is never taken for answers
      core::confidence_column(),
      {"neighbours", "How many it has", Column::Type::kWhole,
       [chosen](const core::NodeRow& row) { return core::Cell(chosen->neighbours[row.position]); }},
      {"reason", "Why it is worth asking about", Column::Type::kText,
       [chosen](const core::NodeRow& row) { return core::Cell(chosen->reasons[row.position]); }},
  });

  return RowStream(std::move(stream));
}

}  // namespace tvgraph
