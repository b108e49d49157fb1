#include "plugin/core/rows/predicted_rows.h"

#include "algorithms/model/model_file.h"
#include "plugin/core/rows/label_columns.h"
#include "plugin/core/sources.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "storage/formats/files.h"

namespace tvgraph::core {
namespace {

bool shows_files(const PredictOptions& options) {
  return !options.edge_files.empty() || !options.reading.features.path.empty() || !options.reading.schema.empty();
}

void validate(const PredictOptions& options) {
  if (options.query.contradicted || options.query.held_out)
    throw UsageError(
        phrase("{} is for {}", option(options.query.held_out ? "held_out" : "contradicted"), operation("query")));
  if (!options.model.empty() && options.query.name != QueryOptions().name)
    throw UsageError(phrase("{} and {} each name a model; give one", option("name"), option("model")));
  if (options.edges && shows_files(options)) throw UsageError("rows are shown both in files and one by one; give one");
  if (options.all && (options.query.ids || !options.query.node_list.empty()))
    throw UsageError("some nodes are asked for, and all too");
  if (options.directed && !options.edges && options.edge_files.empty())
    throw UsageError(
        phrase("{} is for edges, and none are shown", option(*options.directed ? "directed" : "undirected")));
  std::vector<std::string> files = options.edge_files;
  files.insert(files.end(), {options.reading.features.path, options.reading.nodes_file, options.reading.schema,
                             options.query.node_list});
  require_stdin_once(files);
}

// A model from a file needs no stored graph, if rows are shown to it.
std::unique_ptr<Snapshot> open(const StoreHandle& handle, const PredictOptions& options) {
  validate(options);
  if (handle.path.empty() && !options.model.empty() && shows_rows(options)) return nullptr;
  return std::make_unique<Snapshot>(handle.snapshot());
}

}  // namespace

bool shows_rows(const PredictOptions& options) { return options.edges || shows_files(options); }

PredictedRows::PredictedRows(const StoreHandle& handle, const PredictOptions& options)
    : Impl(handle),
      snapshot(open(handle, options)),
      result(options.model.empty() ? &snapshot->store.result(options.query.name) : nullptr),
      loaded(result != nullptr
                 ? snapshot->open->model(options.query.name)
                 : std::make_shared<LoadedModel>(read_model_file(options.model, context.workspace() / 3).portable())),
      model(loaded->model),
      view(snapshot ? &snapshot->store : nullptr, model.table, schema_of(model), context) {
  check_times(options.query);
  show(options);
  predictor.emplace(*loaded, view, result, context);
  labelling = {model.classes, model.goal == Goal::kLabels, model.label_type};
  id_type = view.id_type();
}

void PredictedRows::check_times(const QueryOptions& options) {
  if (options.time_column.empty() && options.at.empty()) return;
  if (!model.timed) {
    throw UsageError(phrase("the model was learned from labels with no times, so {} cannot hold",
                            option(options.at.empty() ? "time_column" : "at")),
                     {"leave it out", phrase("learn with {}", option("time_column"))});
  }
  const Instant time = formats::parse_instant("at", options.at);
  if (time && time.kind != model.times)
    throw UsageError(phrase("the model's times are {}, and {} is not", name_of(model.times), option("at", options.at)));
  if (time) at = time.value;
}

void PredictedRows::show(const PredictOptions& options) {
  if (options.edges) view.show(*source_of(options.edges), options.columns, options.directed);
  if (shows_files(options)) {
    const bool distances = snapshot && snapshot->store.catalog().distance_scale && !options.edge_files.empty() &&
                           !options.reading.unweighted;
    view.show(*open_edge_files(options.edge_files, options.reading, distances), options.columns, options.directed);
  }
  const ColumnOptions& told = options.columns;
  if (!view.shows_features() && !view.shows_relations() &&
      (!told.types.empty() || !told.missing.empty() || told.date_order || told.repeated_rows))
    throw UsageError(phrase("the options for columns are for {}, and none are shown", option("features", "FILE")));
  warn_of_rows_by_place(options);
}

// The rows of a matrix are the nodes from 0, which is seldom what is meant beside a stored graph.
void PredictedRows::warn_of_rows_by_place(const PredictOptions& options) const {
  if (!snapshot || !snapshot->store.catalog().features || !view.shows_features() || options.reading.features.first_id ||
      view.schema().columns[0].kind != FeatureColumn::Kind::kMatrix)
    return;
  const auto stored =
      std::ranges::count_if(view.shown_nodes(), [&](Node node) { return node < snapshot->store.graph().nodes; });
  if (stored == 0) return;
  context.warn(fmt::format("the matrix stands in for the features of {}",
                           counted(static_cast<std::uint64_t>(stored), "stored node")),
               {phrase("if its rows are new nodes, number them with {}", option("first_id", "N"))});
}

NodeSource PredictedRows::source() {
  return {.nodes = view.nodes(),
          .number = [this](std::string_view id) { return view.number(id); },
          .id = [this](Node node) { return view.id(node); },
          .rows = [this](std::span<const Node> nodes, std::span<const double> times,
                         const NodeSource::Consume& consume) { predictor.value().predict(nodes, times, consume); },
          .table = model.table,
          .times = model.times,
          .at = at};
}

ColumnDefinition PredictedRows::time_column() { return core::time_column(model.times, time_text_); }

}  // namespace tvgraph::core
