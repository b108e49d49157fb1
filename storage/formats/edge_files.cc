#include <fmt/format.h>

#include <utility>

#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/files.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/numpy/readers.h"
#include "storage/formats/options.h"
#include "storage/formats/registry.h"

namespace tvgraph {
namespace {

using namespace formats;

const Format kNumpy = {.title = "NumPy's", .has_sides = true};

void check_feature_options(const FeatureFileOptions& options) {
  check_options(options.text);
  if (options.first_id && !options.id_column.empty()) refuse_together("first_id", "feature_id");
  const std::string_view given = options.path.empty() ? first_table_option(options) : "";
  if (!given.empty()) throw UsageError(phrase("{} is for {}", option(given), option("features", "FILE")));
}

void read_edges(Opened file, EdgeRequest& request, Reading& reading) {
  const EdgeFileOptions& options = request.options;
  const Format& format = file.text ? format_of(*file.text, options.format, Content::kEdges, options.text) : kNumpy;
  const OptionsFor unused{file.name(), format.title};
  unused.refuse_if(!options.id_attribute.empty() && !format.node_attributes, "id_attribute");
  if (&format == &kTable) return read_edge_table(*file.text, request, reading);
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
    if (paths.empty() && options_.bipartite) throw UsageError(phrase("{} is for a file of edges", option("bipartite")));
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

  void read_features(const Context& context, FeatureLog& log) override {
    if (!features_) return;
    Reading reading = {context, options_.features.text, "feature_", features_->stored_bytes()};
    feature_side_ = read_feature_file(*features_, options_.features, options_.bipartite, reading, log);
    skipped_ += reading.skipped_lines;
    text_ids_ |= reading.text_ids;
  }

  void read(const Context& context, const EdgeSink& sink) override {
    Reading reading = {context, options_.text, "", total_bytes()};
    EdgeRequest request{options_, sink, distances_};
    for (const Location& file : files_) read_edges(file.open(Content::kEdges, reading), request, reading);
    skipped_ += reading.skipped_lines;
    text_ids_ |= reading.text_ids;
    if (options_.features.first_id && !features_ && !request.numbered_rows) {
      throw UsageError(phrase("{} is for {} or a matrix with no ids, and there is none", option("first_id"),
                              option("features", "FILE")));
    }
    if (options_.bipartite && request.sides.empty()) request.sides = {"L", "R"};
    if (!feature_side_.empty() && !request.sides.contains(feature_side_)) {
      throw InputError(Place(features_.value().name()),
                       phrase("under {}, its column of ids must have the name of one side", option("bipartite")),
                       {"rename it", fmt::format("write the ids as the graph has them, such as {}",
                                                 quote(*request.sides.begin() + "1"))});
    }
    if (nodes_) read_nodes(*nodes_, request, context);
  }

  std::string name() const override { return files_.empty() ? features_.value().name() : name_of_all(files_); }
  bool has_text_ids() const override { return text_ids_; }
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

  void read_nodes(const Location& file, const EdgeRequest& request, const Context& context) {
    // The delimiter and header that the user gave are those of the edges.
    Reading reading = {context, without_layout(options_.text), std::nullopt};
    EdgeBatch batch;
    read_node_table(*open_table(file, reading), request.sides, reading, [&](std::string_view id) {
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
  std::string feature_side_;
  std::uint64_t skipped_ = 0;
  bool text_ids_ = false;
};

}  // namespace

std::unique_ptr<EdgeFileReader> open_edge_files(const std::vector<std::string>& paths, EdgeFileOptions options,
                                                bool distances) {
  return std::make_unique<EdgeFileSet>(paths, std::move(options), distances);
}

}  // namespace tvgraph
