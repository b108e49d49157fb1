// Ingest is a chain of external sorts: the input becomes a log of provisional numbers (edge_log.h), the ids get their
// final numbers (numbering.h), the arcs are sorted into storage order and merged, and the components are found from the
// stored arcs (components.h). Appending does the same, with the old graph as a first input whose nodes keep their
// numbers; that is what keeps its results readable. A small append sorts only what is new (splice.h). With features and
// no edges, the arcs come from storage/neighbours.
#include "storage/ingest/ingest.h"

#include <fmt/format.h>

#include <array>
#include <chrono>

#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/ingest/arcs.h"
#include "storage/ingest/components.h"
#include "storage/ingest/id_spellings.h"
#include "storage/ingest/numbering.h"
#include "storage/ingest/splice.h"
#include "storage/ingest/store_features.h"
#include "storage/ingest/store_relations.h"
#include "storage/neighbours/neighbour_graph.h"
#include "storage/store/describe_relations.h"
#include "storage/store/dictionary.h"
#include "storage/store/feature_table.h"

namespace tvgraph {
namespace {

constexpr std::uint64_t kRowsWorthPuttingOff = 25000;

void sight_old_nodes(const Database& database, const GraphInfo& graph, RecordSorter& sightings) {
  Dictionary dictionary(database, graph);
  ColumnReader<std::uint32_t> neighbours(database, graph.neighbours);
  for (Node node = 0; node < graph.nodes; ++node) {
    sightings.add(dictionary.id(node), bytes_of(Sighting{node, neighbours[node]}));
  }
}

// A source's graph, with the nodes that only its features name.
class WithFeatures : public EdgeSource {
 public:
  WithFeatures(EdgeSource& source, const FeatureLog& features) : source_(source), features_(features) {}

  void read(const Context& context, const EdgeSink& sink) override {
    source_.read(context, sink);
    EdgeBatch batch;
    features_.for_each([&](const FeatureLog::Record& record) {
      batch.add_node(record.id);
      if (!batch.full()) return;
      sink(batch);
      batch.clear();
    });
    if (batch.size() > 0) sink(batch);
  }
  std::string name() const override { return source_.name(); }

 private:
  EdgeSource& source_;
  const FeatureLog& features_;
};

void require_edges(const EdgeLog& log, const EdgeSource& source, bool appending) {
  if (log.edges() > 0 || (appending && !log.epochs().empty())) return;
  const bool dropped = log.self_loops() + log.zero_weights() > 0;
  throw InputError(Place(source.name()), fmt::format("no edges{}; a graph needs an edge between two nodes",
                                                     dropped ? " but self-loops and edges of weight 0" : ""));
}

// Whether the graph is to be made from the features: none of its edges was ever given.
bool joins_nearest(const EdgeLog& log, const FeatureLog& features, const Catalog& catalog, bool appending,
                   const IngestOptions& options) {
  const bool no_edges = log.edges() + log.self_loops() + log.zero_weights() == 0;
  const bool joins = no_edges && (appending ? catalog.neighbours.has_value() : !features.empty());
  if (!joins && (options.neighbours || options.metric)) {
    throw UsageError(phrase("{} is for making a graph from features alone, and this graph's edges are given",
                            option(options.neighbours ? "neighbours" : "metric")));
  }
  if (joins && options.duplicates != Duplicates::kMax && options.duplicates != Duplicates::kAuto)
    throw UsageError(phrase("{} is for edges that are given, and there are none", option("duplicates")));
  if (joins && options.distances)
    throw UsageError(phrase("{} is for edges that are given, and there are none", option("distances")));
  if (options.neighbours == 0 && options.metric)
    throw UsageError(phrase("{} has no use with {}", option("metric"), option("neighbours", "0")));
  if (options.neighbours) require_within("neighbours", *options.neighbours, 0, kMostNeighbours);
  return joins;
}

// A graph keeps the scale that it was made with, so that equal distances weigh the same whenever they came.
std::optional<double> scale_of_distances(const EdgeLog& log, const EdgeSource& source, const Catalog& catalog,
                                         bool appending, const IngestOptions& options, const Context& context) {
  if (appending) {
    if (log.edges() + log.zero_weights() == 0 || options.distances == catalog.distance_scale.has_value())
      return catalog.distance_scale;
    throw UsageError(
        options.distances
            ? phrase("the stored graph was made without {}, so its weights are on another scale; make it anew from all "
                     "the edges",
                     option("distances"))
            : phrase("the stored graph was made with {}; give the new edges their distances, and use it again",
                     option("distances")));
  }
  if (!options.distances) {
    if (log.looks_like_distances() && !source.warned_of_distances()) {
      context.warn(Place(source.name()),
                   "each node is at 0 from itself, so the weights seem to be distances, but a larger weight ties two "
                   "nodes more closely",
                   {phrase("if they are distances, use {}", option("distances"))});
    }
    return std::nullopt;
  }
  if (!log.weighted()) {
    throw InputError(Place(source.name()), phrase("{} needs weights, and every edge weighs 1", option("distances")),
                     {source.reads_files() ? phrase("name them with {}", option("weight")) : Phrase("leave it out")});
  }
  const double scale = log.median_distance().value_or(1);
  context.note(fmt::format("a distance d becomes the weight 1 / (1 + (d / {:g})^2)", scale));
  return scale;
}

Duplicates rule_for_duplicates(Duplicates given, const EdgeLog& log, ReadingOptions& remembered,
                               const Context& context) {
  constexpr std::array<std::string_view, 4> kRules = {"max", "sum", "min", "mean"};
  if (given != Duplicates::kAuto) {
    remembered["duplicates"] = kRules.at(static_cast<std::size_t>(given));
    return given;
  }
  const auto earlier = remembered.find("duplicates");
  if (earlier == remembered.end() || earlier->second == kRules[0]) return Duplicates::kMax;
  if (log.edges() > 0)
    context.note(phrase("repeated edges combine by {}, as in the stored graph", option("duplicates", earlier->second)));
  return static_cast<Duplicates>(parse_choice("duplicates", earlier->second, kRules));
}

// Ids come back as numbers only while all are, and past 2^63 only if a source gave them a type for that.
ValueType type_of_ids(ValueType found, ValueType declared, std::optional<ValueType> earlier) {
  const bool holds = found != ValueType::kUnsigned || declared == found || earlier == found;
  return holds && declared != ValueType::kText && earlier != ValueType::kText ? found : ValueType::kText;
}

}  // namespace

IngestSummary ingest(Store& store, EdgeSource& source, const IngestOptions& options, const Context& context,
                     const Geometry& geometry, Joining joining) {
  const auto start = std::chrono::steady_clock::now();
  Catalog catalog = store.catalog();
  if (catalog.graph && options.existing == Existing::kRefuse) {
    throw InputError(Place(store.path()), "the store holds a graph already",
                     {phrase("use {}", either_option("append", "replace"))});
  }
  const GraphInfo* old = catalog.graph && options.existing == Existing::kAppend ? &store.graph() : nullptr;
  const std::uint64_t old_nodes = old != nullptr ? old->nodes : 0;
  const std::uint64_t old_edges = old != nullptr ? old->edges : 0;
  Database& database = store.database();

  if (old == nullptr) catalog.features.reset();
  FeatureLog features(catalog.features ? read_feature_schema(database, *catalog.features) : FeatureSchema(), context);
  if (old == nullptr) catalog.reading.clear();
  features.kept_columns = options.keep_columns;
  features.set_options(options.columns, catalog.reading);
  std::function<bool(std::string_view)> has_node;
  if (old != nullptr) has_node = [&](std::string_view id) { return Dictionary(database, *old).number(id).has_value(); };
  source.join_store(catalog.reading, has_node);
  if (old == nullptr) catalog.relations.reset();
  RelationLog relations(&database, old != nullptr ? &store.catalog() : nullptr, options.directed, context);
  relations.options = options.columns;
  relations.kept_columns = options.keep_columns;
  relations.weights_are_distances = options.distances;
  source.declare_relations(relations);
  relations.require_tables_if_stored();
  source.read_features(context, features);
  WithFeatures with_features(source, features);

  IngestSummary summary;
  GraphInfo graph;
  bool splices = false;
  {
    const std::size_t beside_reader = context.workspace() - std::min(kReaderMemory, context.workspace() / 2);
    RecordSorter sightings(context, beside_reader / 4);
    const EdgeLog log(with_features, options.distances, old_nodes, sightings, relations, beside_reader / 4 * 3,
                      context);
    if (!relations.reads_columns()) features.refuse_unused_options();
    const bool joins = joins_nearest(log, features, catalog, old != nullptr, options);
    if (relations.has_tables() && log.epochs().empty())
      throw InputError(Place(source.name()), "its tables have no rows");
    if (!joins && !relations.has_tables()) require_edges(log, source, old != nullptr);
    if (joins && options.directed)
      throw UsageError(phrase("{} is for edges that are given, and there are none",
                              option(*options.directed ? "directed" : "undirected")));
    if (old == nullptr || !joins) catalog.neighbours.reset();
    catalog.distance_scale = scale_of_distances(log, source, catalog, old != nullptr, options, context);
    const bool puts_off = joining == Joining::kLater && features.size() >= kRowsWorthPuttingOff;
    const std::uint32_t count =
        options.neighbours.value_or(catalog.neighbours ? catalog.neighbours->count : (puts_off ? 0 : kUsualNeighbours));
    splices = old != nullptr && !joins && worth_splicing(*old, log.edges(), geometry);
    if (old != nullptr && !splices) sight_old_nodes(database, *old, sightings);
    const Numbering numbering =
        splices ? extend_numbering(database, *old, sightings, geometry, context)
                : number_nodes(database, sightings, old_nodes, geometry, context, joins ? 2 * count : 0);
    const GraphInfo ids{
        .nodes = numbering.nodes, .id_to_number = numbering.id_to_number, .number_to_id = numbering.number_to_id};
    catalog.id_type = type_of_ids(
        numbering.nodes == old_nodes ? catalog.id_type : review_id_spellings(database, ids, source, context),
        source.id_type(), old != nullptr ? std::optional(catalog.id_type) : std::nullopt);
    if (!features.empty()) catalog.features = store_features(database, ids, features, catalog.features, context);

    if (relations.has_rows())
      catalog.relations =
          store_relations({database, ids, numbering, relations, catalog.relations, catalog.distance_scale, context});
    std::optional<NeighbourGraph> neighbours;
    if (joins && count == 0) {
      catalog.neighbours = NeighbourRule();
    } else if (joins) {
      std::optional<bool> cosine;
      if (options.metric || (catalog.neighbours && catalog.neighbours->count > 0))
        cosine = options.metric ? options.metric == Metric::kCosine : catalog.neighbours.value().cosine;
      catalog.neighbours =
          neighbours.emplace(database, catalog.features.value(), numbering.nodes, count, cosine, context).rule;
      if (neighbours->edges().done())
        throw InputError(Place(features.name), "there is one row and no edge; a graph needs two nodes");
      summary.neighbours = std::min<std::uint64_t>(count, catalog.features.value().nodes - 1);
      summary.neighbour_recall = neighbours->recall;
    }
    const ArcJob job{database,
                     joins ? nullptr : old,
                     splices,
                     log,
                     numbering,
                     joins ? Duplicates::kSum : rule_for_duplicates(options.duplicates, log, catalog.reading, context),
                     geometry,
                     context,
                     neighbours ? &*neighbours : nullptr,
                     catalog.distance_scale};
    if (splices && log.edges() == 0 && numbering.nodes == old_nodes) {
      graph = *old;
    } else {
      graph = write_arcs(job);
      graph.fingerprint ^= numbering.fingerprint;
    }
    graph.id_to_number = numbering.id_to_number;
    graph.number_to_id = numbering.number_to_id;
    summary.self_loops = log.self_loops();
    summary.zero_weights = log.zero_weights();
    summary.duplicates = joins ? 0 : old_edges + log.edges() - graph.edges;
  }
  if (!splices) find_components(database, graph, context);

  if (!features.empty() && graph.edges > 0) warn_if_apart(database, graph, catalog.features.value(), features, context);
  summary.features = catalog.features ? catalog.features->columns : 0;
  summary.nodes_with_features = catalog.features ? catalog.features->nodes : 0;

  if (catalog.relations) summary.relations = describe_relations(*catalog.relations);
  catalog.graph = graph;
  if (old == nullptr) catalog.results.clear();
  for (auto& [name, result] : catalog.results) result.stale = true;
  context.throw_if_cancelled();
  store.commit(std::move(catalog));

  summary.nodes = graph.nodes;
  summary.edges = graph.edges;
  summary.components = graph.components;
  summary.weighted = graph.weighted();
  summary.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return summary;
}

}  // namespace tvgraph
