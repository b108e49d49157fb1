// Apart from the rest, so that a database extension, which reads no files, links none of the readers' libraries.
#include "storage/formats/files.h"

#include "plugin/core/store_handle.h"
#include "plugin/cpp/wording.h"

namespace tvgraph {

IngestSummary GraphStore::ingest_file(const std::string& path, const IngestOptions& options) {
  return reworded([&] { return impl_->ingest(*open_edge_files({path}), options); });
}

LearnSummary GraphStore::learn_from_file(const std::string& path, const LearnOptions& options) {
  return reworded([&] { return impl_->learn(*open_label_file(path), options); });
}

}  // namespace tvgraph
