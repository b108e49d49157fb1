// The operations that give a summary, and the sinks through which the host feeds them.
#include <span>

#include "plugin/c/store.h"
#include "plugin/core/operations/run.h"
#include "plugin/core/summaries.h"

using namespace tvgraph;
using namespace tvgraph::c;

namespace {

// Carries a failure across the source's C frames.
template <class Writer>
struct Sink {
  Writer& writer;
  std::exception_ptr failure;

  void finish(tvgraph_status returned) const {
    if (failure) std::rethrow_exception(failure);
    if (returned != TVGRAPH_OK) throw Failure(returned, "the source ended the job");
  }
};

template <class Writer, class Item, class Add>
tvgraph_status add_all(Sink<Writer>* sink, const Item* items, size_t count, const Add& add) {
  return guarded([&] {
    if (required(sink, "sink")->failure) std::rethrow_exception(sink->failure);
    try {
      if (count == 0) return;
      for (const Item& item : std::span(required(items, "batch"), count)) add(sink->writer, item);
    } catch (...) {
      sink->failure = std::current_exception();
      throw;
    }
  });
}

}  // namespace

struct tvgraph_edge_sink : Sink<EdgeWriter> {};
struct tvgraph_seed_sink : Sink<LabelWriter> {};

namespace {

// Without its items.
Cell converted(const tvgraph_cell& cell) {
  return {.type = static_cast<Cell::Type>(cell.type), .number = cell.number, .text = view(cell.text)};
}

Labels labels_of(tvgraph_seed_source source, void* user) {
  return [source = required(source, "source"), user](LabelWriter& writer) {
    tvgraph_seed_sink sink{{writer}};
    sink.finish(source(user, &sink));
  };
}

LabelFile file_of(const tvgraph_store& handle, const char* path) {
  LabelFile file{path, handle.options.label_file};
  if (file.options.label_attribute.empty()) file.options.id_attribute.clear();  // it stays set from the graph
  return file;
}

LabelInput labels_of(const tvgraph_store& handle, const tvgraph_truth& truth) {
  if (truth.path == nullptr) return labels_of(truth.source, truth.user);
  if (truth.source != nullptr) throw UsageError("the truth has both a path and a source; give one");
  return file_of(handle, truth.path);
}

std::string learn(tvgraph_store& handle, const LabelInput& labels) {
  const LearnOptions options = handle.learn_options();
  return core::summarise(handle.store.learn_from(labels, options), options).json;
}

}  // namespace

Edges c::edges_of(tvgraph_edge_source source, void* user) {
  return [source = required(source, "source"), user](EdgeWriter& writer) {
    tvgraph_edge_sink sink{{writer}};
    sink.finish(source(user, &sink));
  };
}

std::vector<std::string> c::list_of(const char* const* paths, size_t count) {
  std::vector<std::string> files;
  for (const char* path : std::span(count > 0 ? required(paths, "paths") : paths, count))
    files.emplace_back(required(path, "path"));
  return files;
}

tvgraph_status tvgraph_ingest(tvgraph_store* store, tvgraph_edge_source source, void* user) {
  return operate(store, [&](tvgraph_store& handle) {
    return core::summarise(handle.store.ingest(edges_of(source, user), handle.options.ingest)).json;
  });
}

tvgraph_status tvgraph_add_edges(tvgraph_edge_sink* sink, const tvgraph_edge* edges, size_t count) {
  return add_all(sink, edges, count, [](EdgeWriter& writer, const tvgraph_edge& edge) {
    writer.add_edge(view(edge.source), view(edge.target), edge.weight);
  });
}

tvgraph_status tvgraph_add_nodes(tvgraph_edge_sink* sink, const tvgraph_text* ids, size_t count) {
  return add_all(sink, ids, count, [](EdgeWriter& writer, const tvgraph_text& id) { writer.add_node(view(id)); });
}

tvgraph_status tvgraph_add_features(tvgraph_edge_sink* sink, const tvgraph_feature* cells, size_t count) {
  return add_all(sink, cells, count, [](EdgeWriter& writer, const tvgraph_feature& cell) {
    if (cell.text.data == nullptr) return writer.add_feature(view(cell.node), view(cell.column), cell.value);
    writer.add_feature(view(cell.node), view(cell.column), view(cell.text));
  });
}

tvgraph_status tvgraph_add_cells(tvgraph_edge_sink* sink, tvgraph_text node, const tvgraph_text* columns,
                                 const tvgraph_cell* cells, size_t count) {
  static_assert(static_cast<int>(Cell::Type::kList) == TVGRAPH_CELL_LIST);

  std::vector<Cell> items;
  return add_all(sink, cells, count, [&](EdgeWriter& writer, const tvgraph_cell& given) {
    Cell cell = converted(given);
    if (given.type == TVGRAPH_CELL_LIST && given.item_count > 0) {
      items.resize(given.item_count);
      std::transform(required(given.items, "items"), given.items + given.item_count, items.begin(), converted);
      cell.items = items.data();
      cell.item_count = items.size();
    }
    writer.add_cell(view(node), view(required(columns, "columns")[&given - cells]), cell);
  });
}

tvgraph_status tvgraph_schema(tvgraph_store* store, const tvgraph_shown* tables) {
  return operate(store, [&](tvgraph_store& handle) {
    SchemaOptions options = core::schema_options(handle.options);
    options.paths = list_of(required(tables, "tables")->paths, tables->path_count);
    if (tables->source != nullptr) options.rows = edges_of(tables->source, tables->user);
    return handle.store.schema(options);
  });
}

tvgraph_status tvgraph_ingest_files(tvgraph_store* store, const char* const* paths, size_t count) {
  return operate(store, [&](tvgraph_store& handle) {
    return core::summarise(
               handle.store.ingest_files(list_of(paths, count), handle.options.edge_file, handle.options.ingest))
        .json;
  });
}

tvgraph_status tvgraph_learn(tvgraph_store* store, tvgraph_seed_source source, void* user) {
  return operate(store, [&](tvgraph_store& handle) { return learn(handle, labels_of(source, user)); });
}

tvgraph_status tvgraph_add_seeds(tvgraph_seed_sink* sink, const tvgraph_seed* seeds, size_t count) {
  return add_all(sink, seeds, count, [](LabelWriter& writer, const tvgraph_seed& seed) {
    if (seed.label.data == nullptr) return writer.add_value(view(seed.node), seed.value);
    writer.add_label(view(seed.node), view(seed.label));
  });
}

tvgraph_status tvgraph_add_seeds_at(tvgraph_seed_sink* sink, const tvgraph_seed* seeds, const tvgraph_cell* times,
                                    size_t count) {
  return add_all(sink, seeds, count, [&](LabelWriter& writer, const tvgraph_seed& seed) {
    const std::string label = seed.label.data != nullptr
                                  ? std::string(view(seed.label))
                                  : (std::isnan(seed.value) ? "" : fmt::format("{}", seed.value));
    writer.add_label_at(view(seed.node), label, converted(required(times, "times")[&seed - seeds]));
  });
}

tvgraph_status tvgraph_learn_file(tvgraph_store* store, const char* path) {
  return operate(store, [&](tvgraph_store& handle) { return learn(handle, file_of(handle, required(path, "path"))); });
}

tvgraph_status tvgraph_run(tvgraph_store* store, const char* const* edges, size_t edge_count, const char* const* labels,
                           size_t label_count) {
  return operate(store, [&](tvgraph_store& handle) {
    core::Options options = handle.options;
    options.learn = handle.learn_options();
    const core::RunSummary summary =
        core::run(handle.store, list_of(edges, edge_count), list_of(labels, label_count), options);
    if (summary.learn.stopped == Stopped::kInterrupted) throw Interrupted();
    return core::summarise(summary).json;
  });
}

tvgraph_status tvgraph_evaluate(tvgraph_store* store, const tvgraph_truth* truth) {
  return operate(store, [&](tvgraph_store& handle) {
    EvaluateOptions options = handle.options.evaluate;
    if (!options.thresholds && !options.against) options.of_class.reset();  // it may be set for a ranking
    return core::summarise(
               handle.store.assess(truth != nullptr ? std::optional(labels_of(handle, *truth)) : std::nullopt, options))
        .json;
  });
}

tvgraph_status tvgraph_export(tvgraph_store* store, const char* path, const char* format) {
  return operate(store, [&](tvgraph_store& handle) {
    const ExportOptions options{.name = handle.options.name, .format = optional_text(format)};
    return core::summarise(handle.store.export_graph(required(path, "path"), options)).json;
  });
}

tvgraph_status tvgraph_report(tvgraph_store* store, const char* path, const tvgraph_truth* truth) {
  return operate(store, [&](tvgraph_store& handle) {
    ReportOptions options{.name = handle.options.query.name};
    if (truth != nullptr) options.truth = labels_of(handle, *truth);
    handle.store.report(required(path, "path"), options);
    return core::summarise_report(path).json;
  });
}

tvgraph_status tvgraph_info(tvgraph_store* store) {
  return operate(store, [](tvgraph_store& handle) {
    return core::summarise(handle.store.info(handle.options.info), handle.options.info).json;
  });
}

tvgraph_status tvgraph_check(tvgraph_store* store) {
  return operate(store, [](tvgraph_store& handle) {
    handle.store.check();
    return core::summarise_check("").json;
  });
}

tvgraph_status tvgraph_remove(tvgraph_store* store, const char* name) {
  return operate(store, [&](tvgraph_store& handle) {
    handle.store.remove(required(name, "name"));
    return core::summarise_removal(name).json;
  });
}
