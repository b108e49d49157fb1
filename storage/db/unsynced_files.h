#pragma once

#include <memory>

#include "storage/db/directory.h"

namespace tvgraph {

// For DatabaseOptions::files, when the store need not survive a crash: it never waits for the disk. Those waits are
// most of the time that a small job takes. Null `files` are the system's. With `write_early` the disk starts on
// what is written at once, which a direct read would otherwise have to wait for.
std::shared_ptr<rocksdb::FileSystem> unsynced_files(const std::shared_ptr<rocksdb::FileSystem>& files = nullptr,
                                                    bool write_early = false);

}  // namespace tvgraph
