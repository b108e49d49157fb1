#include "storage/formats/files.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/decode.h"
#include "storage/formats/bytes/open.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/label_values.h"
#include "storage/formats/registry.h"
#include "storage/formats/table/sample.h"
#include "storage/formats/table/tables.h"

namespace tvgraph {
namespace {

using namespace formats;

void check_options(const TextOptions& options) {
  if (!options.encoding.empty()) check_encoding(options.encoding);
  if (!options.delimiter.empty()) parse_delimiter(options.delimiter);
  if (!options.decimal.empty() && options.decimal != "point" && options.decimal != "comma") {
    throw UsageError(phrase("{} {} is unknown; use point or comma", option("decimal"), quote(options.decimal)));
  }
}

void check_column(const std::string& choice, std::string_view name) {
  if (choice == "0") throw UsageError(phrase("{} is no column; they are counted from 1", option(name, "0")));
}

void check_feature_options(const FeatureFileOptions& options) {
  check_options(options.text);
  if (options.first_id && !options.id_column.empty()) refuse_together("first_id", "feature_id");
  if (!options.path.empty()) return;
  const std::string_view given = options.first_id ? "first_id" : first_table_option(options);
  if (!given.empty()) throw UsageError(phrase("{} is for {}", option(given), option("features", "FILE")));
}

// An option that the file's format has no use for is an error.
void refuse_if(bool given, std::string_view name, const Stream& stream, const Format& format) {
  if (given)
    throw UsageError(
        phrase("{} does not apply to {}, which is {}; leave it out", option(name), stream.name(), format.title));
}

void refuse_table_options(const Reading& reading, const Stream& stream, const Format& format) {
  refuse_if(!reading.options.delimiter.empty(), fmt::format("{}delimiter", reading.option_prefix.value_or("")), stream,
            format);
  refuse_if(reading.options.header.has_value(), fmt::format("{}header", reading.option_prefix.value_or("")), stream,
            format);
}

const Format& format_of(Stream& stream, const std::string& name, Content content, const TextOptions& text) {
  if (!name.empty()) return format_named(name);
  // Whoever describes a table means one, however much it looks like METIS.
  return detect_format(stream, text.delimiter.empty() && !text.header ? content : Content::kOther);
}

void read_graph(Stream& stream, const Format& format, GraphRequest request, Reading& reading) {
  refuse_table_options(reading, stream, format);
  refuse_if(!request.id_attribute.empty() && !format.node_attributes, "id_attribute", stream, format);
  GraphOutput output(stream.name(), std::move(request), reading);
  format.read_graph(stream, output);
  output.finish(format.title);
}

void read_edges(Stream& stream, const EdgeFileOptions& options, Reading& reading, const EdgeSink& sink) {
  const Format& format = format_of(stream, options.format, Content::kEdges, options.text);
  if (&format == &kJson) throw InputError(Place(stream.name()), "is JSON; export the graph as CSV or GraphML");
  if (&format == &kTable) {
    refuse_if(!options.id_attribute.empty(), "id_attribute", stream, format);
    return read_edge_table(stream, options, reading, sink);
  }
  refuse_if(!options.source_column.empty(), "source", stream, format);
  refuse_if(!options.target_column.empty(), "target", stream, format);
  refuse_if(!options.weight_column.empty() && !format.edge_attributes, "weight", stream, format);
  read_graph(stream, format,
             {.edges = &sink,
              .unweighted = options.unweighted,
              .weight_attribute = options.weight_column,
              .id_attribute = options.id_attribute},
             reading);
}

void read_labels(Stream& stream, const LabelFileOptions& options, Reading& reading, const LabelSink& sink) {
  const Format& format = format_of(stream, options.format, Content::kLabels, options.text);
  if (format.read_graph == nullptr) {
    if (!options.label_attribute.empty()) {
      throw UsageError(phrase("{} needs a graph with node attributes, but {} is {}", option("label_attribute"),
                              stream.name(), format.title),
                       {phrase("for a table of labels, use {}", option("label_column"))});
    }
    refuse_if(!options.id_attribute.empty(), "id_attribute", stream, format);
    if (&format == &kTable) return read_label_table(stream, options, reading, sink);
    refuse_table_options(reading, stream, format);
    return read_json_labels(stream, options, reading, sink);
  }
  if (!format.node_attributes) {
    throw InputError(Place(stream.name()),
                     fmt::format("is {}, which holds no labels; give a table of them", format.title));
  }
  refuse_if(!options.node_column.empty(), "node_column", stream, format);
  refuse_if(!options.label_column.empty(), "label_column", stream, format);
  read_graph(stream, format,
             {.labels = &sink,
              .unweighted = true,
              .label_attribute = options.label_attribute,
              .id_attribute = options.id_attribute},
             reading);
}

StreamPtr open_table(const Location& location, Reading& reading) {
  reading.bytes_total = location.stored_bytes();
  StreamPtr stream = location.open(Content::kOther, reading);
  const Format& format = detect_format(*stream, Content::kOther);
  if (&format == &kTable) return stream;
  throw InputError(Place(stream->name()),
                   fmt::format("is {}, but a table is needed here; export it as CSV", format.title));
}

class EdgeFileSet final : public EdgeFileReader {
 public:
  EdgeFileSet(const std::vector<std::string>& paths, EdgeFileOptions options) : options_(std::move(options)) {
    check_feature_options(options_.features);
    if (!options_.features.path.empty()) features_.emplace(options_.features.path);
    if (paths.empty() && !features_) throw UsageError("no file of edges was given");
    if (options_.unweighted && !options_.weight_column.empty()) refuse_together("weight", "unweighted");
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
    read_feature_file(*features_, options_.features, reading, log);
    skipped_ += reading.skipped_lines;
  }

  void read(const Context& context, const EdgeSink& sink) override {
    Reading reading = {context, options_.text, "", total_bytes()};
    for (const Location& file : files_) read_edges(*file.open(Content::kEdges, reading), options_, reading, sink);
    skipped_ += reading.skipped_lines;
    if (nodes_) read_nodes(*nodes_, context, sink);
  }

  std::string name() const override {
    if (files_.empty()) return features_.value().name();
    const std::string first = files_[0].name();
    return files_.size() == 1 ? first : fmt::format("{} and {}", first, counted(files_.size() - 1, "more file"));
  }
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

  void read_nodes(const Location& file, const Context& context, const EdgeSink& sink) {
    // The delimiter and header that the user gave are those of the edges.
    const TextOptions text = {.encoding = options_.text.encoding, .skip_bad_lines = options_.text.skip_bad_lines};
    Reading reading = {context, text, std::nullopt};
    EdgeBatch batch;
    read_node_table(*open_table(file, reading), reading, [&](std::string_view id) {
      batch.add_node(id);
      if (!batch.full()) return;
      sink(batch);
      batch.clear();
    });
    if (batch.size() > 0) sink(batch);
    skipped_ += reading.skipped_lines;
  }

  EdgeFileOptions options_;
  std::vector<Location> files_;
  std::optional<Location> nodes_;
  std::optional<Location> features_;
  std::uint64_t skipped_ = 0;
};

class OneLabelFile final : public LabelFileReader {
 public:
  OneLabelFile(const std::string& path, LabelFileOptions options)
      : options_(checked(std::move(options))), file_(path) {}

  void read(const Context& context, const LabelSink& sink) override {
    Reading reading = {context, options_.text, "label_", file_.stored_bytes()};
    const StreamPtr stream = file_.open(options_.label_attribute.empty() ? Content::kLabels : Content::kEdges, reading);
    LabelValues values(stream->name(), options_.unlabelled, reading, sink);
    read_labels(*stream, options_, reading, [&](const LabelRow& row) { values.add(row); });
    values.finish();
    skipped_ = reading.skipped_lines;
  }

  std::string name() const override { return file_.name(); }
  bool has_columns() const override { return true; }
  std::uint64_t skipped_lines() const override { return skipped_; }

 private:
  static LabelFileOptions checked(LabelFileOptions options) {
    check_options(options.text);
    check_column(options.node_column, "node_column");
    check_column(options.label_column, "label_column");
    if (!options.format.empty()) format_named(options.format);
    return options;
  }

  LabelFileOptions options_;
  Location file_;
  std::uint64_t skipped_ = 0;
};

}  // namespace

std::unique_ptr<EdgeFileReader> open_edge_files(const std::vector<std::string>& paths, EdgeFileOptions options) {
  return std::make_unique<EdgeFileSet>(paths, std::move(options));
}

std::unique_ptr<LabelFileReader> open_label_file(const std::string& path, LabelFileOptions options) {
  return std::make_unique<OneLabelFile>(path, std::move(options));
}

std::optional<LabelColumns> find_label_columns(const LabelFile& file, const Context& context) {
  Reading reading = {context, file.options.text, "label_"};
  const StreamPtr stream = Location(file.path).open(Content::kLabels, reading);
  if (&format_of(*stream, file.options.format, Content::kLabels, file.options.text) != &kTable) return std::nullopt;
  return label_columns_of(*stream, file.options, reading);
}

void require_stdin_once(const std::vector<std::string>& paths) {
  if (std::count(paths.begin(), paths.end(), "-") > 1)
    throw UsageError("standard input can be read only once, and more than one file is \"-\"");
}

bool is_read_once(const std::string& path) {
  struct stat status = {};
  return path == "-" || (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

void read_node_file(const std::string& path, const Context& context, const std::function<void(std::string_view)>& visit,
                    const TextOptions& options) {
  check_options(options);
  Reading reading = {context, options, std::nullopt};
  read_node_table(*open_table(Location(path), reading), reading, visit);
}

std::vector<ClassShare> read_share_file(const std::string& path, const Context& context, const TextOptions& options) {
  check_options(options);
  Reading reading = {context, options, std::nullopt};
  return read_share_table(*open_table(Location(path), reading), reading);
}

}  // namespace tvgraph
