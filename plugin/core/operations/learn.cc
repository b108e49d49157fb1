#include "plugin/core/operations/learn.h"

#include <limits>
#include <utility>

#include "algorithms/learn.h"
#include "algorithms/learn_options.h"
#include "plugin/core/operations/ingest.h"
#include "plugin/core/resources.h"
#include "plugin/core/sources.h"
#include "plugin/core/store_handle.h"
#include "storage/formats/files.h"

namespace tvgraph {

LearnSummary core::learn(const StoreHandle& handle, const LabelInput& labels, LearnOptions options,
                         const Context& context, IngestSummary* ingested) {
  const auto source = source_of(labels);
  if (handle.temporary) options.checkpoint_seconds = std::numeric_limits<double>::infinity();
  Store store = handle.open_for_writing(Access::kWrite, database_options(handle.resources, handle.existing_path()));
  std::function<void()> join;
  if (ingested != nullptr && store.catalog().neighbours && ingested->edges == 0)
    join = [&] { join_nearest(store, context, *ingested); };
  LearnSummary summary = tvgraph::learn(store, *source, options, context, nullptr, join);
  if (summary.stopped == Stopped::kInterrupted) throw LearnInterrupted(summary);
  return summary;
}

LearnOptions core::settle_options(LearnOptions options, const LabelInput& labels, const Context& context) {
  validate(options);
  if (options.class_shares_file.empty()) return options;
  TextOptions text;
  if (const auto* file = std::get_if<LabelFile>(&labels)) {
    std::vector<std::string> paths = paths_of(*file);
    paths.push_back(options.class_shares_file);
    require_stdin_once(paths);
    text = without_layout(file->options.text);
  }
  for (ClassShare& row : read_share_file(std::exchange(options.class_shares_file, {}), context, text))
    options.class_shares.emplace(std::move(row.label), row.share);
  return options;
}

LearnSummary GraphStore::learn_from(const LabelInput& labels, const LearnOptions& options) {
  const Context context = impl_->context();
  return core::learn(*impl_, labels, core::settle_options(options, labels, context), context);
}

LearnSummary GraphStore::learn(const Labels& labels, const LearnOptions& options) {
  return learn_from(Labels(std::cref(labels)), options);
}

LearnSummary GraphStore::learn_from_file(const std::string& path, const LearnOptions& options) {
  return learn_from(LabelFile{path}, options);
}

}  // namespace tvgraph
