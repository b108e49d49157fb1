#pragma once

#include <memory>
#include <string>

#include "storage/base/context.h"
#include "storage/store/result_table.h"
#include "storage/store/store.h"
#include "storage/store/temporary_directory.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph {

// A store open for reading, which keeps a temporary one from being removed.
struct Snapshot {
  // Warns when the result is stale.
  ResultReader open_result(const std::string& name, const Context& context) const;

  std::shared_ptr<TemporaryDirectory> directory;
  Store store;
};

// Where a store is, and what jobs on it may use.
struct StoreHandle {
  static StoreHandle& of(GraphStore& store);

  Context context() const;
  Snapshot snapshot(Access access = Access::kRead) const;
  Store open_for_writing(Access access, DatabaseOptions options = {}) const;
  // Makes the directory of a temporary store, unless it is there.
  void settle_path();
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
