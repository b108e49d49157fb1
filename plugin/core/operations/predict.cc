#include "plugin/core/rows/label_columns.h"
#include "plugin/core/rows/predicted_rows.h"

namespace tvgraph {

RowStream GraphStore::predict(const PredictOptions& options) const {
  const bool picked = core::picks_nodes(options.query);

  auto stream = std::make_unique<core::PredictedRows>(*impl_, options);
  std::vector<core::ColumnDefinition> columns = core::label_columns(stream->labelling, options.query);
  if (stream->at || !options.query.time_column.empty()) columns.insert(columns.begin() + 1, stream->time_column());
  stream->define(std::move(columns));
  GraphView& view = stream->view;
  const bool of_shown = !options.all && core::shows_rows(options);
  if (options.query.ranked_class) {
    core::list_ranked(*stream, stream->source(), options.query,
                      of_shown ? std::optional(view.shown_nodes()) : std::nullopt);
    stream->predictor.value().warn_of_strange_rows();
  } else if (picked) {
    core::list_asked(*stream, stream->source(), options.query);
  } else {
    core::AskedNodes ids(stream->context);
    for (std::uint64_t i = 0; i < (of_shown ? view.shown_nodes().size() : view.nodes()); ++i) {
      const Node node = of_shown ? view.shown_nodes()[i] : static_cast<Node>(i);
      if (view.is_of_table(node)) ids.add(view.id(node));
    }
    if (ids.spill.size() == 0)
      stream->context.note("the rows that are shown bring no new node, so there are no rows; name the nodes");
    core::list_ids(*stream, stream->source(), std::move(ids));
  }
  stream->next_row = [next = std::move(stream->next_row), &predictor = stream->predictor.value()] {
    std::optional<core::NodeRow> row = next();
    if (!row) predictor.warn_of_strange_rows();
    return row;
  };
  return RowStream(std::move(stream));
}

}  // namespace tvgraph
