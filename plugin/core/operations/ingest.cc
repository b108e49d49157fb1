#include "storage/ingest/ingest.h"

#include "plugin/core/sources.h"
#include "plugin/core/store_handle.h"
#include "storage/base/machine.h"
#include "storage/formats/files.h"

namespace tvgraph {
namespace {

IngestSummary ingest_into(StoreHandle& handle, EdgeSource& edges, const IngestOptions& options) {
  handle.settle_path();
  const Context context = handle.context();
  Store store = handle.open_for_writing(Access::kCreate);
  IngestSummary summary = ingest(store, edges, options, context);
  summary.peak_memory = peak_resident_bytes();
  return summary;
}

}  // namespace

IngestSummary GraphStore::ingest(const Edges& edges, const IngestOptions& options) {
  return ingest_into(*impl_, *core::source_of(edges), options);
}

IngestSummary GraphStore::ingest_files(const std::vector<std::string>& paths, const EdgeFileOptions& reading,
                                       const IngestOptions& options) {
  const std::unique_ptr<EdgeFileReader> files = open_edge_files(paths, reading, options.distances);
  IngestSummary summary = ingest_into(*impl_, *files, options);
  summary.skipped_lines = files->skipped_lines();
  return summary;
}

IngestSummary GraphStore::ingest_file(const std::string& path, const IngestOptions& options) {
  return ingest_files({path}, {}, options);
}

}  // namespace tvgraph
