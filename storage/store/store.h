#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "storage/db/database.h"
#include "storage/store/catalog.h"

namespace tvgraph {

// A graph and its results on disk. A job writes new tables, then commit() makes them current in one synced step, so
// after any failure the store holds the old catalog or the new one, whole. A reader sees the catalog that was current
// when it opened the store, whatever a writer does later.
class Store {
 public:
  // Throws StoreError when the store is missing, foreign, newer, busy or damaged.
  Store(const std::string& path, Access access, const DatabaseOptions& options = {});
  // A writer drops the tables that it did not commit; a store that it made and left empty is removed.
  ~Store();

  const std::string& path() const { return database_->path(); }
  Database& database() const { return *database_; }
  const Catalog& catalog() const { return catalog_; }
  // These throw when there is no such thing, and say what there is.
  const GraphInfo& graph() const;
  const ResultInfo& result(const std::string& name) const;

  // Makes `next` current, and drops the tables that only the old catalog named.
  void commit(Catalog next);
  // Removes the result and the checkpoint of that name. Throws InputError when there is neither.
  void remove_result(const std::string& name);

 private:
  void open(const std::string& path, Access access, const DatabaseOptions& options);
  void drop_unnamed(std::vector<Table> candidates) noexcept;

  std::unique_ptr<Database> database_;
  Catalog catalog_;
  Table catalog_table_;
  // False for a reader, and once a commit has failed: either catalog may then be the one on disk.
  bool may_drop_ = false;
};

// Differs after any commit, and for another store in the same place.
std::string stamp_of_files(const std::string& path);
// The size of the files in a store's directory.
std::uint64_t bytes_on_disk(const std::string& path);

}  // namespace tvgraph
