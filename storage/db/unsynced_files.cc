#include "storage/db/unsynced_files.h"

#include <rocksdb/file_system.h>

namespace tvgraph {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

struct UnsyncedFile : rocksdb::FSWritableFileOwnerWrapper {
  using FSWritableFileOwnerWrapper::FSWritableFileOwnerWrapper;

  IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override { return {}; }
  IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override { return {}; }
  IOStatus RangeSync(std::uint64_t /*offset*/, std::uint64_t /*bytes*/, const IOOptions& /*options*/,
                     IODebugContext* /*debug*/) override {
    return {};
  }
};

struct UnsyncedDirectory : rocksdb::FSDirectory {
  IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override { return {}; }
  IOStatus Close(const IOOptions& /*options*/, IODebugContext* /*debug*/) override { return {}; }
};

struct UnsyncedFiles : rocksdb::FileSystemWrapper {
  using File = std::unique_ptr<rocksdb::FSWritableFile>;
  using FileSystemWrapper::FileSystemWrapper;

  static IOStatus wrap(IOStatus opened, File* file) {
    if (opened.ok()) *file = std::make_unique<UnsyncedFile>(std::move(*file));
    return opened;
  }

  const char* Name() const override { return "UnsyncedFiles"; }
  IOStatus NewWritableFile(const std::string& path, const rocksdb::FileOptions& options, File* file,
                           IODebugContext* debug) override {
    return wrap(target()->NewWritableFile(path, options, file, debug), file);
  }
  IOStatus ReopenWritableFile(const std::string& path, const rocksdb::FileOptions& options, File* file,
                              IODebugContext* debug) override {
    return wrap(target()->ReopenWritableFile(path, options, file, debug), file);
  }
  IOStatus NewDirectory(const std::string& /*path*/, const IOOptions& /*options*/,
                        std::unique_ptr<rocksdb::FSDirectory>* directory, IODebugContext* /*debug*/) override {
    *directory = std::make_unique<UnsyncedDirectory>();
    return {};
  }
};

}  // namespace

std::shared_ptr<rocksdb::FileSystem> unsynced_files(const std::shared_ptr<rocksdb::FileSystem>& files) {
  return std::make_shared<UnsyncedFiles>(files ? files : rocksdb::FileSystem::Default());
}

}  // namespace tvgraph
