#include "tests/storage/faulty_disk.h"

#include <rocksdb/file_system.h>
#include <rocksdb/version.h>

#include <filesystem>
#include <mutex>

namespace tvgraph::testing {
namespace {

namespace fs = std::filesystem;
using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

struct Inode {
  std::string bytes;
  std::size_t synced = 0;
};

using Names = std::map<std::string, std::shared_ptr<Inode>>;  // by path

}  // namespace

class FaultyDisk::Impl : public rocksdb::FileSystemWrapper {
 public:
  explicit Impl(std::string directory) : FileSystemWrapper(FileSystem::Default()), root(std::move(directory)) {
    root_synced = fs::exists(root);
    if (!root_synced) return;
    for (const auto& [name, bytes] : files_in(root)) {
      names[root + "/" + name] = std::make_shared<Inode>(Inode{bytes, bytes.size()});
    }
    synced_names = names;
  }

  const char* Name() const override { return "FaultyDisk"; }

  IOStatus NewWritableFile(const std::string& path, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file, IODebugContext* debug) override {
    // That file only slows the tests, but later versions refuse to go on without it.
    if (ROCKSDB_MAJOR < 8 && path.find("/OPTIONS-") != std::string::npos) return IOStatus::NotSupported();
    return change("create", path, [&] {
      const IOStatus status = target()->NewWritableFile(path, options, file, debug);
      if (status.ok())
        *file = std::make_unique<File>(*this, path, std::move(*file), names[path] = std::make_shared<Inode>());
      return status;
    });
  }

  IOStatus ReopenWritableFile(const std::string& path, const rocksdb::FileOptions& options,
                              std::unique_ptr<rocksdb::FSWritableFile>* file, IODebugContext* debug) override {
    const std::lock_guard lock(mutex);
    IOStatus status = target()->ReopenWritableFile(path, options, file, debug);
    if (status.ok()) *file = std::make_unique<File>(*this, path, std::move(*file), inode_at(path));
    return status;
  }

  IOStatus NewDirectory(const std::string& path, const IOOptions& /*options*/,
                        std::unique_ptr<rocksdb::FSDirectory>* directory, IODebugContext* /*debug*/) override {
    *directory = std::make_unique<Folder>(*this, path);
    return IOStatus::OK();
  }

  IOStatus LinkFile(const std::string& from, const std::string& to, const IOOptions& options,
                    IODebugContext* debug) override {
    return change("link", to, [&] { return copy_name(target()->LinkFile(from, to, options, debug), from, to); });
  }

  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* debug) override {
    return change("rename", to, [&] { return copy_name(target()->RenameFile(from, to, options, debug), from, to); });
  }

  IOStatus DeleteFile(const std::string& path, const IOOptions& options, IODebugContext* debug) override {
    if (!fs::exists(path)) return target()->DeleteFile(path, options, debug);
    return change("delete", path, [&] { return target()->DeleteFile(path, options, debug); });
  }

  // Asks the real directory, since not every file is deleted through here.
  Names present_names() const {
    Names present = names;
    std::erase_if(present, [](const auto& entry) { return !fs::exists(entry.first); });
    return present;
  }

  // With `halves` halves of each file's unsynced bytes.
  Files image(const Names& of, std::size_t halves) const {
    Files files;
    for (const auto& [path, inode] : of) {
      const std::size_t size = inode->synced + (inode->bytes.size() - inode->synced) * halves / 2;
      // No sync is spent on staged files, and a store that read one would miss it.
      if (fs::path(path).parent_path() == root) files[fs::path(path).filename()] = inode->bytes.substr(0, size);
    }
    return files;
  }

  std::string root;
  bool root_synced = false;
  Names names;
  Names synced_names;

  mutable std::recursive_mutex mutex;  // RocksDB recovers from a full disk on a thread of its own
  std::function<void()> hook;
  std::size_t changes = 0;
  std::size_t failing = ~std::size_t{0};
  Fault fault = Fault::kOnce;
  std::string failed;

 private:
  class File : public rocksdb::FSWritableFileOwnerWrapper {
   public:
    File(Impl& disk, std::string path, std::unique_ptr<FSWritableFile> real, std::shared_ptr<Inode> inode)
        : FSWritableFileOwnerWrapper(std::move(real)), disk_(disk), path_(std::move(path)), inode_(std::move(inode)) {}

    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, IODebugContext* debug) override {
      const std::lock_guard lock(disk_.mutex);
      const auto write = [&](std::size_t size) {
        inode_->bytes.append(data.data(), size);
        return target()->Append({data.data(), size}, options, debug);
      };
      const bool fills = disk_.fault == Fault::kFull && disk_.changes == disk_.failing;
      IOStatus status = disk_.change("write", path_, [&] { return write(data.size()); });
      if (fills) write(data.size() / 2).PermitUncheckedError();
      return status;
    }
    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options, const rocksdb::DataVerificationInfo& /*info*/,
                    IODebugContext* debug) override {
      return Append(data, options, debug);
    }
    IOStatus Sync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
      return disk_.change("sync", path_, [&] {
        inode_->synced = inode_->bytes.size();
        return IOStatus::OK();
      });
    }
    IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override { return Sync(options, debug); }

   private:
    Impl& disk_;
    std::string path_;
    std::shared_ptr<Inode> inode_;
  };

  class Folder : public rocksdb::FSDirectory {
   public:
    Folder(Impl& disk, std::string path) : disk_(disk), path_(std::move(path)) {}

    IOStatus Fsync(const IOOptions& /*options*/, IODebugContext* /*debug*/) override {
      return disk_.change("sync the directory", path_, [&] {
        if (path_ == disk_.root) disk_.synced_names = disk_.present_names();
        if (path_ == disk_.root + "/..") disk_.root_synced = true;
        return IOStatus::OK();
      });
    }
    IOStatus Close(const IOOptions& /*options*/, IODebugContext* /*debug*/) override { return IOStatus::OK(); }

   private:
    Impl& disk_;
    std::string path_;
  };

  IOStatus change(const std::string& verb, const std::string& path, const std::function<IOStatus()>& make) {
    const std::lock_guard lock(mutex);
    if (hook) hook();
    const std::size_t number = changes++;
    if (number == failing) failed = verb + " " + path;
    if (fault == Fault::kOnce && number == failing) return IOStatus::IOError("injected", path);
    if (fault == Fault::kFull && number >= failing && verb != "delete") return IOStatus::NoSpace("injected", path);
    return make();
  }

  // without_syncs() meets files that it has not seen made.
  std::shared_ptr<Inode> inode_at(const std::string& path) {
    return names.try_emplace(path, std::make_shared<Inode>()).first->second;
  }

  IOStatus copy_name(IOStatus status, const std::string& from, const std::string& to) {
    if (status.ok()) names[to] = inode_at(from);
    return status;
  }
};

FaultyDisk::FaultyDisk(const std::string& directory) : impl_(std::make_shared<Impl>(directory)) {}

DatabaseOptions FaultyDisk::options() const { return {.files = impl_}; }
std::string FaultyDisk::failed_change() const { return impl_->failed; }
void FaultyDisk::before_each_change(std::function<void()> hook) { impl_->hook = std::move(hook); }

void FaultyDisk::fail(std::size_t change, Fault fault) {
  const std::lock_guard lock(impl_->mutex);
  impl_->failing = change;
  impl_->fault = fault;
}

std::set<FaultyDisk::Image> FaultyDisk::after_power_cut() const {
  const std::lock_guard lock(impl_->mutex);
  std::set<Image> images;
  if (!impl_->root_synced) images.insert(std::nullopt);
  for (const Names& names : {impl_->synced_names, impl_->present_names()}) {
    for (const std::size_t halves : {0, 1, 2}) images.insert(impl_->image(names, halves));
  }
  return images;
}

DatabaseOptions without_syncs() { return FaultyDisk("").options(); }

}  // namespace tvgraph::testing
