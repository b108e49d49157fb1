#include <fmt/format.h>

#include <utility>

#include "storage/base/lists.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/features/feature_table.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/files.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/numpy/readers.h"
#include "storage/formats/options.h"
#include "storage/formats/registry.h"
#include "storage/formats/relations/schema_tables.h"
#include "storage/ingest/relation_log.h"

namespace tvgraph {
namespace {

using namespace formats;

void check_feature_options(const FeatureFileOptions& options) {
  check_options(options.text);
  if (options.first_id && !options.id_column.empty()) refuse_together("first_id", "feature_id");
  const std::string_view given = options.path.empty() ? first_table_option(options) : "";
  if (!given.empty()) throw UsageError(phrase("{} is for {}", option(given), option("features", "FILE")));
}

// A graph format gets the options of the store's earlier input that it has a use for. A table has columns to go by.
void recall_options(const std::string& file, const Format& format, EdgeRequest& request, const Reading& reading) {
  EdgeFileOptions& options = request.options;
  const auto recall = [&](bool applies, std::string_view name, std::string& choice) {
    if (!applies) return;
    if (!choice.empty()) return reading.remember(name, choice);
    choice = reading.recall(name);
    if (!choice.empty()) reading.note_recalled(file, option(name, choice));
  };
  recall(format.node_attributes, "id_attribute", options.id_attribute);
  // An append of edges with no weights does not say that later ones have none.
  if (options.unweighted && reading.recall("weight").empty()) reading.remember("unweighted", "true");
  if (!options.weight_column.empty()) reading.remember("unweighted", "");
  if (!options.unweighted && !request.distances && !reading.recall("unweighted").empty()) {
    options.unweighted = true;
    reading.note_recalled(file, option("unweighted"));
  }
  recall(format.edge_attributes && !options.unweighted && !all_digits(reading.recall("weight")), "weight",
         options.weight_column);
  if (format.has_sides && !options.bipartite && request.stored_sides.contains("L")) {
    options.bipartite = true;
    reading.note_recalled(file, option("bipartite"));
  }
  if (!options.format.empty()) return reading.remember("format", &format != &kTable ? options.format : "");
  if (const std::string earlier = reading.recall("format"); !earlier.empty() && &format == &kTable) {
    reading.context.warn(
        Place(file),
        phrase("is read as a table of edges, but the stored graph was read with {}", option("format", earlier)),
        {"if this is the same, say so again", phrase("use {}", option("format", "edges"))});
  }
}

void read_edges(Opened file, EdgeRequest& request, Reading& reading) {
  const EdgeFileOptions& options = request.options;
  const Format& format = format_of(file, options.format, Content::kEdges, options.text);
  recall_options(file.name(), format, request, reading);
  const OptionsFor unused{file.name(), format.title};
  unused.refuse_if(!options.id_attribute.empty() && !format.node_attributes, "id_attribute");
  reading.declare_direction(false);
  if (&format == &kTable) return read_edge_table(std::move(file), request, reading);
  unused.refuse_if(!first_event_option(options).empty(), first_event_option(options));
  unused.refuse_if(!options.source_column.empty(), "source");
  unused.refuse_if(!options.target_column.empty(), "target");
  unused.refuse_if(!options.weight_column.empty() && !format.edge_attributes, "weight");
  unused.refuse_if(options.bipartite && !format.has_sides, "bipartite");
  unused.refuse_if(!file.text && !options.format.empty(), "format");
  unused.refuse_those_of_tables(reading);
  if (!file.text) return read_numpy_edges(file, request, reading);
  read_graph(*file.text, format, graph_request(request), reading);
}

class EdgeFileSet final : public EdgeFileReader {
 public:
  EdgeFileSet(const std::vector<std::string>& paths, EdgeFileOptions options, bool distances)
      : options_(std::move(options)), distances_(distances) {
    check_feature_options(options_.features);
    if (!options_.features.path.empty()) features_.emplace(options_.features.path);
    if (paths.empty() && !features_) throw UsageError("no file of edges was given");
    if (const std::string_view given = options_.bipartite ? "bipartite" : first_event_option(options_);
        paths.empty() && !given.empty())
      throw UsageError(phrase("{} is for a file of edges", option(given)));
    if (options_.unweighted && !options_.weight_column.empty()) refuse_together("weight", "unweighted");
    if (options_.unweighted && distances) refuse_together("distances", "unweighted");
    std::vector<std::string> all = paths;
    all.insert(all.end(), {options_.nodes_file, options_.features.path});
    require_stdin_once(all);
    check_options(options_.text);
    check_column(options_.source_column, "source");
    check_column(options_.target_column, "target");
    check_column(options_.weight_column, "weight");
    if (!options_.format.empty()) format_named(options_.format);
    for (const std::string& path : paths) files_.emplace_back(path);
    if (!options_.nodes_file.empty()) nodes_.emplace(options_.nodes_file);
  }

  void join_store(ReadingOptions& remembered, const std::function<bool(std::string_view)>& has_node) override {
    remembered_ = &remembered;
    has_node_ = has_node;
    if (const auto sides = remembered.find("sides"); sides != remembered.end())
      for_each_item(sides->second, 0, [&](std::string_view side) { stored_sides_.emplace(side); });
  }

  void declare_relations(RelationLog& log) override { relations_ = &log; }

  void read_features(const Context& context, FeatureLog& log) override {
    if (!features_) return;
    const FeatureFileOptions& options = options_.features;
    // NOLINTNEXTLINE(modernize-make-unique): an aggregate, which older Clang cannot forward to
    feature_reading_.reset(new Reading{context, options.text, "feature_", features_->stored_bytes()});
    Reading& reading = *feature_reading_;
    reading.recall_text_options(features_->name(), remembered_);
    Opened file = features_->open(Content::kFeatures, reading);
    log.name = file.name();
    if (!is_table_of_features(file, options))
      return read_feature_matrix(file, options, options_.bipartite, reading, log);
    {
      formats::Table table(std::move(file), FeatureTable::purpose(options, reading), reading);
      leave_to_edges(table.layout, log);
      table_.emplace(table, find_id_columns(table.layout, options, reading), options,
                     Sides{options_.bipartite, stored_sides_}, reading, log);
    }
    if (table_->probe() != nullptr && has_node_) table_->probe()->observe(has_node_);
    if (table_->probe() == nullptr || (files_.empty() && !nodes_)) finish_features();
  }

  void read(const Context& context, const EdgeSink& given_sink) override {
    const EdgeSink probing = [&](const EdgeBatch& batch) {
      table_.value().probe()->observe(batch);
      given_sink(batch);
    };
    Reading reading = {context, options_.text, "", total_bytes()};
    reading.relations = relations_;
    if (!files_.empty()) reading.recall_text_options(name(), remembered_);
    EdgeRequest request{.sink = table_ ? probing : given_sink, .distances = distances_, .stored_sides = stored_sides_};
    for (const Location& file : files_) {
      request.options = options_;
      read_edges(file.open(Content::kEdges, reading), request, reading);
    }
    if (options_.features.first_id && !features_ && !request.numbered_rows) {
      throw UsageError(phrase("{} is for {} or a matrix with no ids, and there is none", option("first_id"),
                              option("features", "FILE")));
    }
    if (options_.bipartite && request.sides.empty()) request.sides = {"L", "R"};
    request.sides.insert(stored_sides_.begin(), stored_sides_.end());
    std::string sides = "[]";
    for (const std::string& side : request.sides) append_item(sides, side);
    if (options_.bipartite) reading.remember("sides", sides);
    require_named_columns();
    if (nodes_) read_nodes(*nodes_, request, reading);
    finish_features();
    if (!feature_side_.empty() && !request.sides.contains(feature_side_)) {
      throw InputError(Place(features_.value().name()),
                       phrase("under {}, its column of ids must have the name of one side", option("bipartite")),
                       {"rename it", fmt::format("write the ids as the graph has them, such as {}",
                                                 quote(*request.sides.begin() + "1"))});
    }
    if (feature_reading_) reading.note_id_type(feature_reading_->id_type);
    skipped_ += reading.skipped_lines + (feature_reading_ ? feature_reading_->skipped_lines : 0);
    id_type_ = reading.id_type;
    warned_of_distances_ = reading.warned_of_distances;
  }

  std::string name() const override { return files_.empty() ? features_.value().name() : name_of_all(files_); }
  ValueType id_type() const override { return id_type_; }
  bool warned_of_distances() const override { return warned_of_distances_; }
  std::uint64_t skipped_lines() const override { return skipped_; }

 private:
  std::uint64_t total_bytes() const {
    std::uint64_t total = 0;
    for (const Location& file : files_) {
      if (file.stored_bytes() == 0) return 0;
      total += file.stored_bytes();
    }
    return total;
  }

  // An option that names a column may mean one of the features or one of the edges.
  void leave_to_edges(const formats::Layout& features, FeatureLog& log) {
    for (std::size_t column = 0; column < features.width; ++column) feature_names_.insert(features.name_of(column));
    if (options_.edge_columns.empty()) return;
    std::erase_if(log.options.types, [&](const auto& entry) { return !feature_names_.contains(entry.first); });
    std::erase_if(log.kept_columns, [&](const std::string& column) { return !feature_names_.contains(column); });
  }

  void require_named_columns() const {
    const FeatureLog* edges = relations_ != nullptr ? relations_->find_columns("") : nullptr;
    if (edges == nullptr) return;
    const auto require = [&](const std::string& column, bool of_edges, std::string_view by) {
      if (of_edges || feature_names_.contains(column)) return;
      throw InputError(Place(name()), phrase("neither the edges nor the features have the column {}, which {} names",
                                             quote(column), option(by)));
    };
    for (const auto& [column, type] : relations_->options.types)
      require(column, edges->options.types.contains(column), "column_type");
    for (const std::string& column : relations_->kept_columns)
      require(column, std::ranges::count(edges->kept_columns, column) > 0, "keep_columns");
  }

  void finish_features() {
    if (table_) feature_side_ = table_->finish();
    table_.reset();
  }

  void read_nodes(const Location& file, const EdgeRequest& request, const Reading& of_edges) {
    // The delimiter and header that the user gave are those of the edges.
    Reading reading = {of_edges.context, without_layout(of_edges.options), std::nullopt};
    EdgeBatch batch;
    read_node_table(open_table(file, reading), request.sides, "", reading, [&](std::string_view id, Instant /*time*/) {
      batch.add_node(id);
      if (!batch.full()) return;
      request.sink(batch);
      batch.clear();
    });
    if (batch.size() > 0) request.sink(batch);
    skipped_ += reading.skipped_lines;
  }

  EdgeFileOptions options_;
  bool distances_;
  std::vector<Location> files_;
  std::optional<Location> nodes_;
  std::optional<Location> features_;
  ReadingOptions* remembered_ = nullptr;
  RelationLog* relations_ = nullptr;
  std::function<bool(std::string_view)> has_node_;
  std::set<std::string> stored_sides_;
  std::unique_ptr<Reading> feature_reading_;
  std::optional<FeatureTable> table_;  // until its rows are in the log
  std::set<std::string> feature_names_;
  std::string feature_side_;
  std::uint64_t skipped_ = 0;
  ValueType id_type_ = ValueType::kUnknown;
  bool warned_of_distances_ = false;
};

}  // namespace

std::unique_ptr<EdgeFileReader> open_edge_files(const std::vector<std::string>& paths, EdgeFileOptions options,
                                                bool distances) {
  if (!options.schema.empty()) return open_schema(paths, options, distances);
  return std::make_unique<EdgeFileSet>(paths, std::move(options), distances);
}

}  // namespace tvgraph
