#include "plugin/core/operations/run.h"

#include <filesystem>

#include "plugin/core/operations/ingest.h"
#include "plugin/core/operations/learn.h"
#include "plugin/core/store_handle.h"
#include "storage/base/phrase.h"
#include "storage/formats/files.h"
#include "storage/formats/mixups.h"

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

bool is_same_file(const std::string& one, const std::string& other) {
  std::error_code error;
  return one == other || std::filesystem::equivalent(one, other, error);
}

// When one table has both, its label must not be learned from.
void leave_out_label(const LabelFile& seeds, const Context& context, FeatureFileOptions& features) {
  if (!is_same_file(features.path, seeds.path)) return;
  if (is_read_once(seeds.path))
    throw UsageError(
        "a table of both features and labels is read twice, which a pipe does not allow; save it to a file");
  const std::optional<LabelColumns> columns = find_label_columns(seeds, context);
  if (!columns || !columns->label) return;
  features.ignored_columns.push_back(std::to_string(*columns->label + 1));
  if (features.id_column.empty() && !features.first_id && columns->node)
    features.id_column = std::to_string(*columns->node + 1);
}

// One option numbers the rows of every file that has no ids. Each reader refuses it for a file that has, so it goes
// only to those that it can be meant for.
void share_first_id(LabelFile& seeds, EdgeFileOptions& reading, const Context& context) {
  if (!seeds.options.first_id) return;
  const bool has_features = !reading.features.path.empty();
  if (!has_ids(seeds, is_same_file(reading.features.path, seeds.path), context).value_or(has_features)) {
    if (!has_features) reading.features.first_id.reset();
  } else {
    seeds.options.first_id.reset();
  }
}

}  // namespace

RunSummary run(GraphStore& store, const std::vector<std::string>& edge_files, const std::vector<std::string>& labels,
               const Options& options) {
  std::vector<std::string> files = edge_files;
  files.insert(files.end(), labels.begin(), labels.end());
  files.insert(files.end(), {options.edge_file.nodes_file, options.edge_file.features.path, options.edge_file.schema,
                             options.learn.class_shares_file});
  require_stdin_once(files);

  LabelFile seeds{labels.empty() ? graph_with_labels(edge_files, options.label_file) : labels[0], options.label_file};
  if (!labels.empty()) seeds.more_paths.assign(labels.begin() + 1, labels.end());
  if (seeds.options.label_attribute.empty()) seeds.options.id_attribute.clear();  // it is for the graph alone
  if (edge_files == std::vector{seeds.path}) seeds.options.format = options.edge_file.format;
  const Context context = StoreHandle::of(store).context();
  const LearnOptions learning = settle_options(options.learn, seeds, context);
  EdgeFileOptions reading = options.edge_file;
  share_first_id(seeds, reading, context);
  open_label_files(seeds);
  leave_out_label(seeds, context, reading.features);
  open_edge_files(edge_files, reading, options.ingest.distances);
  if (reading.schema.empty()) check_for_mixups(edge_files, reading, seeds, context);

  StoreHandle& handle = StoreHandle::of(store);
  // A store that lasts may meet other seeds, so it always gets its graph.
  const bool may_wait = handle.temporary && !options.ingest.neighbours && !options.ingest.metric &&
                        learning.method == Method::kAuto && !learning.no_features;
  RunSummary summary{
      .ingest = ingest_files(handle, edge_files, reading, options.ingest, may_wait ? Joining::kLater : Joining::kNow)};
  try {
    summary.learn = learn(handle, seeds, learning, handle.context(), may_wait ? &summary.ingest : nullptr);
  } catch (const LearnInterrupted& interruption) {
    summary.learn = *interruption.summary;
  }
  return summary;
}

}  // namespace tvgraph::core
