#include "plugin/core/operations/run.h"

#include <filesystem>

#include "plugin/core/operations/learn.h"
#include "plugin/core/store_handle.h"
#include "storage/base/phrase.h"
#include "storage/formats/files.h"

namespace tvgraph::core {
namespace {

const std::string& graph_with_labels(const std::vector<std::string>& edge_files, const LabelFileOptions& options) {
  if (options.label_attribute.empty()) {
    throw UsageError(phrase("{} is required, or {} for a graph whose nodes have labels", option("labels", "FILE"),
                            option("label_attribute", "NAME")));
  }
  if (edge_files.size() != 1)
    throw UsageError(phrase("of several files, name the one that has the attribute with {}", option("labels")));
  if (is_read_once(edge_files[0])) {
    throw UsageError(
        phrase("{} reads the graph twice, which a pipe does not allow; save it to a file", option("label_attribute")));
  }
  return edge_files[0];
}

// When one table has both, its label must not be learned from.
void leave_out_label(const LabelFile& seeds, const Context& context, FeatureFileOptions& features) {
  std::error_code error;
  if (features.path != seeds.path && !std::filesystem::equivalent(features.path, seeds.path, error)) return;
  if (is_read_once(seeds.path))
    throw UsageError(
        "a table of both features and labels is read twice, which a pipe does not allow; save it to a file");
  const std::optional<LabelColumns> columns = find_label_columns(seeds, context);
  if (!columns) return;
  features.ignored_columns.push_back(std::to_string(columns->label + 1));
  if (features.id_column.empty() && !features.first_id) features.id_column = std::to_string(columns->node + 1);
}

}  // namespace

RunSummary run(GraphStore& store, const std::vector<std::string>& edge_files, const std::optional<std::string>& labels,
               const Options& options) {
  std::vector<std::string> files = edge_files;
  files.insert(files.end(), {options.edge_file.nodes_file, options.edge_file.features.path, labels.value_or(""),
                             options.learn.class_shares_file});
  require_stdin_once(files);

  LabelFile seeds{labels ? *labels : graph_with_labels(edge_files, options.label_file), options.label_file};
  if (seeds.options.label_attribute.empty()) seeds.options.id_attribute.clear();  // it is for the graph alone
  if (edge_files == std::vector{seeds.path}) seeds.options.format = options.edge_file.format;
  const LearnOptions learning = settle_options(options.learn, seeds, StoreHandle::of(store).context());
  open_label_file(seeds.path, seeds.options);

  EdgeFileOptions reading = options.edge_file;
  leave_out_label(seeds, StoreHandle::of(store).context(), reading.features);
  RunSummary summary{.ingest = store.ingest_files(edge_files, reading, options.ingest)};
  try {
    summary.learn = store.learn_from(seeds, learning);
  } catch (const LearnInterrupted& interruption) {
    summary.learn = *interruption.summary;
  }
  return summary;
}

}  // namespace tvgraph::core
