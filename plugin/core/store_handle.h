#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "storage/base/context.h"
#include "storage/store/result_table.h"
#include "storage/store/store.h"
#include "storage/store/temporary_directory.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph {

struct LoadedModel;

// A store open for reading, which keeps a temporary one from being removed. Any thread may use it.
struct OpenStore {
  OpenStore(std::shared_ptr<TemporaryDirectory> kept, const std::string& path, Access access);

  // Throws InputError for a result that has none. The latest is remembered.
  std::shared_ptr<const LoadedModel> model(const std::string& name) const;

  std::shared_ptr<TemporaryDirectory> directory;

  std::string stamp;  // of its files, just before it was opened
  Store store;

 private:
  mutable std::mutex mutex_;
  mutable std::pair<std::string, std::shared_ptr<const LoadedModel>> model_;
};

struct Snapshot {
  explicit Snapshot(std::shared_ptr<const OpenStore> opened) : open(std::move(opened)), store(open->store) {}

  // Warns when the result is stale.
  ResultReader open_result(const std::string& name, const Context& context) const;

  std::shared_ptr<const OpenStore> open;
  const Store& store;
};

// Where a store is, and what jobs on it may use.
struct StoreHandle {
  static StoreHandle& of(GraphStore& store);

  Context context() const;
  // The store as it is now. It stays open for the next call, unless that finds it changed.
  Snapshot snapshot() const;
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

 private:
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const OpenStore> open_;
};

struct GraphStore::Impl : StoreHandle {};

}  // namespace tvgraph
