#include "plugin/core/rows/label_columns.h"
#include "plugin/core/rows/listing.h"
#include "storage/base/phrase.h"
#include "storage/store/table_nodes.h"

namespace tvgraph {
namespace {

using core::StoredRows;

void list_all(StoredRows& stream, bool only_contradicted) {
  stream.next_row =
      [&stream, only_contradicted, next = Node{0},
       table = std::make_shared<TableNodes>(stream.snapshot.store.database(), stream.snapshot.store.catalog().relations,
                                            stream.result.info().table)]() mutable -> std::optional<core::NodeRow> {
    constexpr Node kReportEvery = 4096;
    const std::uint64_t nodes = stream.snapshot.store.graph().nodes;
    for (; next < nodes; ++next) {
      if (next % kReportEvery == 0) {
        stream.context.throw_if_cancelled();
        stream.context.progress({"writing", "rows", next, nodes});
      }
      if (only_contradicted ? stream.result.row(next).status == NodeStatus::kContradicted : table->has(next))
        return stream.row_of(next++);
    }
    return std::nullopt;
  };
}

core::NodeSource source_of(StoredRows& stream) {
  return {.nodes = stream.result.info().nodes,
          .number = [&stream](std::string_view id) { return stream.dictionary.number(id); },
          .id = [&stream](Node node) { return stream.dictionary.id(node); },
          .rows =
              [&stream](std::span<const Node> nodes, std::span<const double> /*times*/,
                        const core::NodeSource::Consume& consume) {
                for (std::size_t i = 0; i < nodes.size(); ++i) consume(i, stream.result.row(nodes[i]));
              },
          .table = stream.result.info().table};
}

}  // namespace

RowStream GraphStore::query(const QueryOptions& options) const {
  if (!options.time_column.empty() || !options.at.empty())
    throw UsageError(phrase("{} is for {}", option(options.at.empty() ? "time_column" : "at"), operation("predict")));
  const bool picked = core::picks_nodes(options);
  auto stream = std::make_unique<StoredRows>(*impl_, options.name);
  stream->define(core::label_columns(stream->labelling, options));
  if (!picked || options.contradicted) {
    list_all(*stream, options.contradicted);
  } else {
    options.ranked_class ? core::list_ranked(*stream, source_of(*stream), options)
                         : core::list_asked(*stream, source_of(*stream), options);
  }
  return RowStream(std::move(stream));
}

}  // namespace tvgraph
