#pragma once

#include <rocksdb/db.h>

#include <vector>

#include "storage/db/database.h"

// How tvgraph configures RocksDB.
namespace tvgraph {

rocksdb::DBOptions database_settings(Access access, rocksdb::Env* env);

// The families that `access` sees, in the order of Family, and then RocksDB's default one, which stays empty.
std::vector<rocksdb::ColumnFamilyDescriptor> family_settings(const std::shared_ptr<rocksdb::MemoryAllocator>& slots);

// A table goes on in a new file past this size. Large files keep readers, who hold every file open, within their limit
// of descriptors; the limit keeps each file's index small enough for the cache.
std::uint64_t largest_file(Family family);

}  // namespace tvgraph
