#include "plugin/core/operations/run.h"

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

}  // namespace

RunSummary run(GraphStore& store, const std::vector<std::string>& edge_files, const std::optional<std::string>& labels,
               const Options& options) {
  std::vector<std::string> files = edge_files;
  files.insert(files.end(), {options.edge_file.nodes_file, labels.value_or(""), options.learn.class_shares_file});
  require_stdin_once(files);

  LabelFile seeds{labels ? *labels : graph_with_labels(edge_files, options.label_file), options.label_file};
  if (seeds.options.label_attribute.empty()) seeds.options.id_attribute.clear();  // it is for the graph alone
  if (edge_files == std::vector{seeds.path}) seeds.options.format = options.edge_file.format;
  const LearnOptions learning = settle_options(options.learn, seeds, StoreHandle::of(store).context());
  open_label_file(seeds.path, seeds.options);

  RunSummary summary{.ingest = store.ingest_files(edge_files, options.edge_file, options.ingest)};
  try {
    summary.learn = store.learn_from(seeds, learning);
  } catch (const LearnInterrupted& interruption) {
    summary.learn = *interruption.summary;
  }
  return summary;
}

}  // namespace tvgraph::core
