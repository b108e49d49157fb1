#pragma once

#include <memory>
#include <string>

#include "storage/base/directory_lock.h"

namespace rocksdb {
class FileSystem;
}

namespace tvgraph {

// The version of everything that docs/internals/storage.md describes.
inline constexpr int kFormatVersion = 3;

enum class Access {
  kRead,    // works beside a writer, and writes nothing
  kVerify,  // writes nothing, sees node state too, and takes turns with writers
  kWrite,
  kCreate,  // as kWrite, and makes the store where the directory is missing or empty
};

// A store's directory: the marker file that says it is ours, and the lock that admits one writer. It is checked before
// RocksDB sees it, so that a foreign or newer directory is refused untouched.
class Directory {
 public:
  // A writer keeps a little room on the disk in reserve, so that a result can be removed when the disk is full.
  enum class Reserve { kNone, kKeep, kSpend };

  Directory(std::string path, Access access, std::shared_ptr<rocksdb::FileSystem> files, Reserve reserve);
  Directory(const Directory&) = delete;
  Directory& operator=(const Directory&) = delete;
  // Takes away a store that was begun here and never finished.
  ~Directory();

  const std::string& path() const { return path_; }
  int format_version() const { return format_version_; }
  // Where table files are built before RocksDB takes them, and the working database lives. Emptied whenever a writer
  // opens or closes the store.
  std::string staging() const { return path_ + "/staging"; }

  // True until the store's first commit calls finish_creating(). So a finished store that lacks a catalog is damaged.
  bool creating() const { return creating_; }
  void finish_creating();
  // Marks an older store as of kFormatVersion, so that the programs that would damage it refuse it.
  void upgrade();

 private:
  void require_lock(int error) const;
  bool holds_store(Access access);
  void keep_reserve() const noexcept;
  void read_marker();
  void begin_creating();
  void write_marker(const std::string& path) const;
  void sync(const std::string& directory) const;
  void discard() noexcept;

  std::string path_;
  std::shared_ptr<rocksdb::FileSystem> files_;
  int format_version_ = kFormatVersion;
  bool writer_;
  Reserve reserve_;
  DirectoryLock lock_;
  bool made_directory_ = false;
  bool creating_ = false;
};

}  // namespace tvgraph
