#pragma once

#include <memory>

namespace rocksdb {
class Env;
class FileSystem;
}  // namespace rocksdb

namespace tvgraph {

// An environment with those files, which leaves no thread behind. The threads of RocksDB's own pools last until the
// process ends, and a forked child would wait for them at its exit for ever.
std::unique_ptr<rocksdb::Env> make_poolless_env(const std::shared_ptr<rocksdb::FileSystem>& files);

}  // namespace tvgraph
