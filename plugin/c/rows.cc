// The operations that give a table.
#include <span>
#include <vector>

#include "plugin/c/store.h"
#include "tvgraph/arrow.h"

using namespace tvgraph;
using namespace tvgraph::c;

struct tvgraph_rows {
  void show_batch() {
    if (arrow) return columns.clear();
    columns.resize(stream.columns().size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Column& column = stream.columns()[i];
      columns[i] = {.name = column.name.c_str(),
                    .help = column.help.c_str(),
                    .type = static_cast<tvgraph_type>(column.type),
                    .present = column.present.data(),
                    .bytes = column.bytes.data(),
                    .offsets = column.offsets.data(),
                    .numbers = column.numbers.data(),
                    .wholes = column.wholes.data()};
    }
  }

  std::shared_ptr<Callbacks> callbacks;  // the stream's monitor
  RowStream stream;
  std::vector<tvgraph_column> columns;
  std::optional<ArrowOutput> arrow;  // once it has taken the stream
};

namespace {

template <class Open>
tvgraph_status open_rows(tvgraph_store* store, tvgraph_rows** rows, const Open& open) {
  if (rows != nullptr) *rows = nullptr;
  return operate(store, [&](tvgraph_store& handle) {
    required(rows, "rows");
    auto opened = std::make_unique<tvgraph_rows>(tvgraph_rows{handle.callbacks, open(handle)});
    opened->show_batch();
    *rows = opened.release();
    return "{}";
  });
}

// The columns show what is left of the batch, whether or not `work` fails.
template <class Work>
tvgraph_status read_rows(tvgraph_rows* rows, const Work& work) {
  if (rows == nullptr) return guarded([&] { required(rows, "rows"); });
  const tvgraph_status status = guarded(
      [&] {
        if (rows->arrow) throw UsageError("these rows have been given as an Arrow stream");
        work();
      },
      rows->callbacks->spelling);
  rows->show_batch();
  return status;
}

void ask(const tvgraph_text* ids, size_t count, QueryOptions& options) {
  if (ids == nullptr && count == 0) return;
  std::vector<std::string>& asked = options.ids.emplace();
  for (const tvgraph_text& id : std::span(required(ids, "ids"), count)) asked.emplace_back(view(id));
}

// The options for files, and for labels' times, may still be set from an ingest or from learning.
PredictOptions with_shown(PredictOptions options, const tvgraph_shown* shown) {
  if (options.query.node_list.empty()) options.query.time_column.clear();
  if (shown == nullptr || shown->source != nullptr) {
    options.reading.features.path.clear();
    options.reading.schema.clear();
  }
  if (shown != nullptr) options.edge_files = list_of(shown->paths, shown->path_count);
  if (shown != nullptr && shown->source != nullptr) options.edges = edges_of(shown->source, shown->user);
  if (options.edge_files.empty() && !options.edges) options.directed.reset();
  return options;
}

}  // namespace

tvgraph_status tvgraph_query(tvgraph_store* store, const tvgraph_text* ids, size_t count, tvgraph_rows** rows) {
  return open_rows(store, rows, [&](const tvgraph_store& handle) {
    QueryOptions options = handle.options.query;
    options.time_column.clear();  // it is for labels
    ask(ids, count, options);
    return handle.store.query(options);
  });
}

tvgraph_status tvgraph_predict(tvgraph_store* store, const tvgraph_text* ids, size_t count, const tvgraph_shown* shown,
                               tvgraph_rows** rows) {
  return open_rows(store, rows, [&](const tvgraph_store& handle) {
    PredictOptions options = with_shown(core::predict_options(handle.options), shown);
    ask(ids, count, options.query);
    return handle.store.predict(options);
  });
}

tvgraph_status tvgraph_contributions(tvgraph_store* store, const tvgraph_text* id, const tvgraph_shown* shown,
                                     tvgraph_rows** rows) {
  return open_rows(store, rows, [&](const tvgraph_store& handle) {
    PredictOptions options = with_shown(core::contribution_options(handle.options), shown);
    ask(id, id != nullptr ? 1 : 0, options.query);
    return handle.store.contributions(options);
  });
}

tvgraph_status tvgraph_explain(tvgraph_store* store, tvgraph_text id, tvgraph_rows** rows) {
  return open_rows(store, rows,
                   [&](const tvgraph_store& handle) { return handle.store.explain(view(id), handle.options.explain); });
}

tvgraph_status tvgraph_suggest(tvgraph_store* store, tvgraph_rows** rows) {
  return open_rows(store, rows,
                   [](const tvgraph_store& handle) { return handle.store.suggest(handle.options.suggest); });
}

void tvgraph_rows_close(tvgraph_rows* rows) { delete rows; }

const tvgraph_column* tvgraph_rows_column(const tvgraph_rows* rows, size_t index) {
  return rows != nullptr && index < rows->columns.size() ? &rows->columns[index] : nullptr;
}

tvgraph_status tvgraph_rows_next(tvgraph_rows* rows, size_t most, size_t* count) {
  if (count != nullptr) *count = 0;
  return read_rows(rows, [&] {
    required(count, "count");
    *count = rows->stream.next(most);
  });
}

uint64_t tvgraph_rows_unknown_nodes(const tvgraph_rows* rows) {
  if (rows == nullptr) return 0;
  return rows->arrow ? rows->arrow->unknown_nodes() : rows->stream.unknown_nodes();
}

tvgraph_status tvgraph_rows_write(tvgraph_rows* rows, const char* path, const char* format) {
  return read_rows(rows, [&] { rows->stream.write(required(path, "path"), optional_text(format)); });
}

tvgraph_status tvgraph_rows_to_arrow(tvgraph_rows* rows, ArrowArrayStream* stream) {
  return guarded([&] {
    required(stream, "stream");
    if (!required(rows, "rows")->arrow) rows->arrow.emplace(std::move(rows->stream), rows->callbacks);
    rows->show_batch();
    rows->arrow->open(stream);
  });
}
