#pragma once

#include <rocksdb/status.h>

#include <string>
#include <string_view>

#include "tvgraph/error.h"

namespace tvgraph {

[[noreturn]] inline void throw_damaged(const std::string& store, std::string_view detail) {
  throw StoreError(Place(store), "the store is damaged (" + std::string(detail) + ")",
                   {"restore it from a copy", "remove it and ingest again"});
}

// Turns RocksDB's failure to do `action` into a StoreError.
inline void require(const rocksdb::Status& status, const std::string& store, std::string_view action) {
  if (status.ok()) return;
  std::string detail = status.ToString();
  std::erase(detail, '\n');
  if (status.IsCorruption()) throw_damaged(store, detail);
  throw StoreError(Place(store), "cannot " + std::string(action) + ": " + detail);
}

}  // namespace tvgraph
