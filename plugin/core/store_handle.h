#pragma once

#include <memory>
#include <string>

#include "storage/ingest/edge_source.h"
#include "storage/store/label_source.h"
#include "storage/store/store.h"
#include "storage/store/temporary_directory.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph {

// A store open for reading, which keeps a temporary one from being removed.
struct Snapshot {
  std::shared_ptr<TemporaryDirectory> directory;
  Store store;
};

// Where a store is, and what jobs on it may use.
struct StoreHandle {
  IngestSummary ingest(EdgeSource& edges, const IngestOptions& options);
  LearnSummary learn(LabelSource& labels, LearnOptions options);
  Snapshot snapshot() const;
  // Throws StoreError for a temporary store that is not made yet.
  const std::string& existing_path() const;

  bool temporary = false;
  std::shared_ptr<TemporaryDirectory> directory;
  std::string path;
  Resources resources;
  Monitor* monitor = nullptr;
};

struct GraphStore::Impl : StoreHandle {};

}  // namespace tvgraph
