#include "storage/db/unsynced_files.h"

#include <fcntl.h>
#include <rocksdb/file_system.h>
#include <unistd.h>

#include <array>
#include <future>
#include <mutex>

namespace tvgraph {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

struct UnsyncedFile : rocksdb::FSWritableFileOwnerWrapper {
  UnsyncedFile(std::unique_ptr<FSWritableFile> file, bool early)
      : FSWritableFileOwnerWrapper(std::move(file)), write_early(early) {}

  IOStatus Sync(const IOOptions& options, IODebugContext* debug) override { return RangeSync(0, 0, options, debug); }
  IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override { return Sync(options, debug); }
  // It does not wait, and 0 bytes are all the rest.
  IOStatus RangeSync(std::uint64_t offset, std::uint64_t bytes, const IOOptions& options,
                     IODebugContext* debug) override {
    if (write_early) target()->RangeSync(offset, bytes, options, debug).PermitUncheckedError();
    return {};
  }

  bool write_early;
};

struct UnsyncedDirectory : rocksdb::FSDirectory {
  IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override { return {}; }
  IOStatus Close(const IOOptions& /*options*/, IODebugContext* /*debug*/) override { return {}; }
};

struct UnsyncedFiles : rocksdb::FileSystemWrapper {
  using File = std::unique_ptr<rocksdb::FSWritableFile>;
  UnsyncedFiles(const std::shared_ptr<FileSystem>& files, bool early) : FileSystemWrapper(files), write_early(early) {}

  IOStatus wrap(IOStatus opened, File* file) const {
    if (opened.ok()) *file = std::make_unique<UnsyncedFile>(std::move(*file), write_early);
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
  // Freeing a large file's pages takes long, and happens when it is last closed. Another thread does that.
  IOStatus DeleteFile(const std::string& path, const IOOptions& options, IODebugContext* debug) override {
    constexpr std::uint64_t kLarge = std::uint64_t{4} << 20;
    std::uint64_t bytes = 0;
    const bool large = target()->GetFileSize(path, options, &bytes, debug).ok() && bytes >= kLarge;
    const int descriptor = large ? ::open(path.c_str(), O_RDONLY | O_CLOEXEC) : -1;
    IOStatus status = target()->DeleteFile(path, options, debug);
    if (descriptor < 0) return status;
    const std::lock_guard lock(mutex);
    try {
      closing.at(closed++ % closing.size()) = std::async(std::launch::async, ::close, descriptor);
    } catch (const std::system_error&) {
      ::close(descriptor);
    }
    return status;
  }

  bool write_early;
  std::mutex mutex;                         // for the rest
  std::array<std::future<int>, 6> closing;  // each waits when it is replaced or destroyed
  std::size_t closed = 0;
};

}  // namespace

std::shared_ptr<rocksdb::FileSystem> unsynced_files(const std::shared_ptr<rocksdb::FileSystem>& files,
                                                    bool write_early) {
  return std::make_shared<UnsyncedFiles>(files ? files : rocksdb::FileSystem::Default(), write_early);
}

}  // namespace tvgraph
