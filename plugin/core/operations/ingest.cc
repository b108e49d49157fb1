#include "plugin/core/operations/ingest.h"

#include "plugin/core/sources.h"
#include "storage/base/machine.h"
#include "storage/formats/files.h"
#include "storage/neighbours/neighbour_graph.h"

namespace tvgraph {
namespace {

IngestSummary ingest_into(StoreHandle& handle, EdgeSource& edges, const IngestOptions& options, Joining joining) {
  handle.settle_path();
  const Context context = handle.context();
  Store store = handle.open_for_writing(Access::kCreate);
  IngestSummary summary = ingest(store, edges, options, context, {}, joining);
  summary.peak_memory = peak_resident_bytes();
  return summary;
}

}  // namespace

IngestSummary core::ingest_files(StoreHandle& handle, const std::vector<std::string>& paths,
                                 const EdgeFileOptions& reading, const IngestOptions& options, Joining joining) {
  const std::unique_ptr<EdgeFileReader> files = open_edge_files(paths, reading, options.distances);
  IngestSummary summary = ingest_into(handle, *files, options, joining);
  summary.skipped_lines = files->skipped_lines();
  return summary;
}

void core::join_nearest(Store& store, const Context& context, IngestSummary& summary) {
  const Edges none = [](EdgeWriter& /*writer*/) {};
  IngestOptions options;
  options.existing = Existing::kAppend;
  options.neighbours = kUsualNeighbours;
  IngestSummary joined = ingest(store, *source_of(none), options, context);
  joined.seconds += summary.seconds;
  joined.skipped_lines = summary.skipped_lines;
  joined.peak_memory = peak_resident_bytes();
  summary = std::move(joined);
}

IngestSummary GraphStore::ingest(const Edges& edges, const IngestOptions& options) {
  return ingest_into(*impl_, *core::source_of(edges), options, Joining::kNow);
}

IngestSummary GraphStore::ingest_files(const std::vector<std::string>& paths, const EdgeFileOptions& reading,
                                       const IngestOptions& options) {
  return core::ingest_files(*impl_, paths, reading, options, Joining::kNow);
}

IngestSummary GraphStore::ingest_file(const std::string& path, const IngestOptions& options) {
  return ingest_files({path}, {}, options);
}

}  // namespace tvgraph
