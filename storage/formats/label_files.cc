#include <fmt/format.h>

#include <utility>

#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/formats/files.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/label_values.h"
#include "storage/formats/numpy/readers.h"
#include "storage/formats/options.h"
#include "storage/formats/registry.h"

namespace tvgraph {
namespace {

using namespace formats;

void read_labels(Opened& file, const LabelFileOptions& options, const NodeTest& in_graph, Reading& reading,
                 const LabelSink& sink) {
  const Format& format = format_of(file, options.format, Content::kLabels, options.text);
  const OptionsFor unused{file.name(), format.title};
  const bool json_lines = &format == &kJson && options.label_attribute.empty();
  if (format.read_graph == nullptr || json_lines) {
    if (!options.label_attribute.empty()) {
      throw UsageError(phrase("{} needs a graph with node attributes, but {} is {}", option("label_attribute"),
                              file.name(), format.title),
                       {phrase("for a table of labels, use {}", option("label_column"))});
    }
    unused.refuse_if(!options.id_attribute.empty(), "id_attribute");
    if (&format == &kTable) return read_label_table(std::move(file), options, in_graph, reading, sink);
  } else if (!format.node_attributes) {
    throw InputError(Place(file.name()),
                     fmt::format("is {}, which holds no labels; give a table of them", format.title));
  }
  unused.refuse_those_of_tables(reading);
  unused.refuse_if(options.first_id && file.text, "first_id");
  unused.refuse_if(!options.time_column.empty(), "time_column");
  if (json_lines) return read_json_labels(*file.text, options, reading, sink);
  unused.refuse_if(!options.node_column.empty(), "node_column");
  unused.refuse_if(!options.label_column.empty(), "label_column");
  if (!file.text) return read_numpy_labels(file, options.first_id.value_or(0), reading, sink);
  read_graph(*file.text, format,
             {.labels = &sink,
              .unweighted = true,
              .label_attribute = options.label_attribute,
              .id_attribute = options.id_attribute},
             reading);
}

class LabelFileSet final : public LabelFileReader {
 public:
  explicit LabelFileSet(const LabelFile& file) : options_(file.options) {
    check_options(options_.text);
    check_column(options_.node_column, "node_column");
    check_column(options_.label_column, "label_column");
    if (!options_.format.empty()) format_named(options_.format);
    if (options_.first_id && !options_.node_column.empty()) refuse_together("first_id", "node_column");
    if (options_.first_id && !options_.time_column.empty()) refuse_together("first_id", "time_column");
    if (options_.first_id && !file.more_paths.empty())
      throw UsageError(phrase("{} numbers the rows of one file of labels", option("first_id")));
    const std::vector<std::string> paths = paths_of(file);
    require_stdin_once(paths);
    for (const std::string& path : paths) files_.emplace_back(path);
  }

  void compare_with(const std::function<bool(std::string_view)>& has_node) override {
    in_graph_ = nullptr;
    if (!has_node) return;
    in_graph_ = [this, has = has_node](const std::string& side, std::string_view id) {
      return has(side + spelled(id));
    };
  }

  void read(const Context& context, const LabelSink& sink) override {
    const LabelSink respell = [&](const LabelRow& row) {
      sink({spelled(row.node), spelled(row.label), row.line, row.time});
    };
    skipped_ = 0;
    for (const Location& location : files_) {
      Reading reading = {context, options_.text, "label_", location.stored_bytes()};
      Opened file = location.open(options_.label_attribute.empty() ? Content::kLabels : Content::kEdges, reading);
      LabelValues values(file.name(), options_.unlabelled, reading, options_.text.plain_numbers ? respell : sink);
      read_labels(file, options_, in_graph_, reading, [&](const LabelRow& row) { values.add(row); });
      values.finish();
      skipped_ += reading.skipped_lines;
      label_type_ = reading.label_type;
      categories_ = reading.labels_are_categories;
    }
  }

  std::string name() const override { return name_of_all(files_); }
  ValueType label_type() const override { return label_type_; }
  bool declares_classes() const override { return categories_; }
  bool has_columns() const override { return true; }
  std::uint64_t skipped_lines() const override { return skipped_; }

 private:
  std::string spelled(std::string_view text) const {
    return options_.text.plain_numbers ? plainly_spelled(text) : std::string(text);
  }

  LabelFileOptions options_;
  std::vector<Location> files_;
  NodeTest in_graph_;
  std::uint64_t skipped_ = 0;
  ValueType label_type_ = ValueType::kUnknown;
  bool categories_ = false;
};

}  // namespace

std::vector<std::string> paths_of(const LabelFile& file) {
  std::vector<std::string> paths = {file.path};
  paths.insert(paths.end(), file.more_paths.begin(), file.more_paths.end());
  return paths;
}

std::unique_ptr<LabelFileReader> open_label_files(const LabelFile& file) {
  return std::make_unique<LabelFileSet>(file);
}

}  // namespace tvgraph
