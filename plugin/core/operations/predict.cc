#include <fmt/format.h>

#include "algorithms/model/model_file.h"
#include "algorithms/prediction/predictor.h"
#include "plugin/core/rows/label_columns.h"
#include "plugin/core/rows/listing.h"
#include "plugin/core/sources.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "storage/formats/files.h"

namespace tvgraph {
namespace {

bool shows_files(const PredictOptions& options) {
  return !options.edge_files.empty() || !options.reading.features.path.empty() || !options.reading.schema.empty();
}

// The members are made in order, and each may refer to those before it.
struct PredictedRows : RowStream::Impl {
  PredictedRows(const StoreHandle& handle, const PredictOptions& options)
      : Impl(handle),
        snapshot(open(handle, options)),
        result(options.model.empty() ? &snapshot->store.result(options.query.name) : nullptr),
        model(result != nullptr ? stored_model(snapshot->store.database(), *result, options.query.name)
                                : read_model_file(options.model, context.workspace() / 3).portable()),
        view(snapshot ? &snapshot->store : nullptr, model.table, schema_of(model), context) {
    check_times(options.query);
    if (options.edges) view.show(*core::source_of(options.edges), options.columns, options.directed);
    if (shows_files(options)) {
      const bool distances = snapshot && snapshot->store.catalog().distance_scale && !options.edge_files.empty() &&
                             !options.reading.unweighted;
      view.show(*open_edge_files(options.edge_files, options.reading, distances), options.columns, options.directed);
    }
    const ColumnOptions& told = options.columns;
    if (options.directed && !options.edges && options.edge_files.empty())
      throw UsageError(
          phrase("{} is for edges, and none are shown", option(*options.directed ? "directed" : "undirected")));
    if (!view.shows_features() && !view.shows_relations() &&
        (!told.types.empty() || !told.missing.empty() || told.date_order || told.repeated_rows))
      throw UsageError(phrase("the options for columns are for {}, and none are shown", option("features", "FILE")));
    warn_of_rows_by_place(options);
    predictor.emplace(model, view, result, context);
    labelling = {model.classes, model.goal == Goal::kLabels, model.label_type};
    id_type = view.id_type();
  }

  void check_times(const QueryOptions& options) {
    if (options.time_column.empty() && options.at.empty()) return;
    if (!model.timed) {
      throw UsageError(phrase("the model was learned from labels with no times, so {} cannot hold",
                              option(options.at.empty() ? "time_column" : "at")),
                       {"leave it out", phrase("learn with {}", option("time_column"))});
    }
    const Instant time = formats::parse_instant("at", options.at);
    if (time && time.kind != model.times)
      throw UsageError(
          phrase("the model's times are {}, and {} is not", name_of(model.times), option("at", options.at)));
    if (time) at = time.value;
  }

  core::ColumnDefinition time_column() {
    return {"time", "The time that it was asked about",
            model.times == TimeKind::kDates ? Column::Type::kText : Column::Type::kNumber,
            [this](const core::NodeRow& row) {
              return model.times == TimeKind::kDates ? core::Cell(time_text = spelled({row.time, model.times}))
                                                     : core::Cell(row.time);
            }};
  }

  // A model from a file needs no stored graph, if rows are shown to it.
  static std::unique_ptr<Snapshot> open(const StoreHandle& handle, const PredictOptions& options) {
    if (handle.path.empty() && !options.model.empty() && (options.edges || shows_files(options))) return nullptr;
    return std::unique_ptr<Snapshot>(new Snapshot(handle.snapshot()));  // NOLINT(modernize-make-unique): it cannot move
  }

  // The rows of a matrix are the nodes from 0, which is seldom what is meant beside a stored graph.
  void warn_of_rows_by_place(const PredictOptions& options) const {
    if (!snapshot || !snapshot->store.catalog().features || !view.shows_features() ||
        options.reading.features.first_id || view.schema().columns[0].kind != FeatureColumn::Kind::kMatrix)
      return;
    const auto stored =
        std::ranges::count_if(view.shown_nodes(), [&](Node node) { return node < snapshot->store.graph().nodes; });
    if (stored == 0) return;
    context.warn(fmt::format("the matrix stands in for the features of {}",
                             counted(static_cast<std::uint64_t>(stored), "stored node")),
                 {phrase("if its rows are new nodes, number them with {}", option("first_id", "N"))});
  }

  core::NodeSource source() {
    return {
        .nodes = view.nodes(),
        .number = [this](std::string_view id) { return view.number(id); },
        .id = [this](Node node) { return view.id(node); },
        .rows = [this](std::span<const Node> nodes, std::span<const double> times,
                       const core::NodeSource::Consume& consume) { predictor.value().predict(nodes, times, consume); },
        .table = model.table,
        .times = model.times,
        .at = at};
  }

  std::unique_ptr<Snapshot> snapshot;
  const ResultInfo* result;
  Model model;
  GraphView view;
  std::optional<Predictor> predictor;
  std::optional<double> at;
  std::string time_text;
};

void validate(const PredictOptions& options) {
  if (options.query.contradicted) throw UsageError(phrase("{} is for {}", option("contradicted"), operation("query")));
  if (!options.model.empty() && options.query.name != QueryOptions().name)
    throw UsageError(phrase("{} and {} each name a model; give one", option("name"), option("model")));
  if (options.edges && shows_files(options)) throw UsageError("rows are shown both in files and one by one; give one");
  if (options.all && (options.query.ids || !options.query.node_list.empty()))
    throw UsageError("some nodes are asked for, and all too");
  std::vector<std::string> files = options.edge_files;
  files.insert(files.end(), {options.reading.features.path, options.reading.nodes_file, options.query.node_list});
  require_stdin_once(files);
}

}  // namespace

RowStream GraphStore::predict(const PredictOptions& options) const {
  const bool picked = core::picks_nodes(options.query);
  validate(options);
  auto stream = std::make_unique<PredictedRows>(*impl_, options);
  std::vector<core::ColumnDefinition> columns = core::label_columns(stream->labelling, options.query);
  if (stream->at || !options.query.time_column.empty()) columns.insert(columns.begin() + 1, stream->time_column());
  stream->define(std::move(columns));
  GraphView& view = stream->view;
  const bool of_shown = !options.all && (options.edges || shows_files(options));
  if (options.query.ranked_class) {
    core::list_ranked(*stream, stream->source(), options.query,
                      of_shown ? std::optional(view.shown_nodes()) : std::nullopt);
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
  return RowStream(std::move(stream));
}

}  // namespace tvgraph
