#include "storage/db/directory.h"

#include <fmt/format.h>
#include <rocksdb/file_system.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/db/status.h"

namespace tvgraph {
namespace {

namespace fs = std::filesystem;

constexpr const char* kMarker = "/TVGRAPH";
// The marker's name until the first commit. Nothing in such a directory is worth keeping.
constexpr const char* kUnfinishedMarker = "/TVGRAPH.new";
constexpr std::string_view kMarkerPrefix = "tvgraph store, format ";
// Enough for RocksDB to open the store, and for a new catalog.
constexpr std::uint64_t kReserveBytes = std::uint64_t{1} << 20;

bool present(const std::string& path) {
  std::error_code error;
  const bool found = fs::exists(path, error);
  if (error) throw StoreError(Place(path), fmt::format("{}", error.message()));
  return found;
}

// As "000012.sst".
bool is_numbered(const fs::path& path, std::string_view extension) {
  return path.extension() == extension && path.stem().string().find_first_not_of("0123456789") == std::string::npos;
}

bool is_database_file(const fs::path& path) {
  const std::string name = path.filename();
  constexpr std::array kNames = {"CURRENT", "IDENTITY", "LOCK", "staging"};
  return std::find(kNames.begin(), kNames.end(), name) != kNames.end() || name.starts_with("MANIFEST-") ||
         name.starts_with("OPTIONS-") || is_numbered(path, ".sst") || is_numbered(path, ".log") ||
         is_numbered(path, ".dbtmp");
}

// RocksDB starts a log at every open, and retires logs only when it flushes a memtable, which it never does here.
void remove_empty_logs(const std::string& directory) {
  std::error_code ignored;
  for (fs::directory_iterator entry(directory, ignored), end; entry != end; entry.increment(ignored)) {
    if (is_numbered(entry->path(), ".log") && entry->file_size(ignored) == 0) fs::remove(entry->path(), ignored);
  }
}

// Leaves the marker, which must go last, and whatever the user has put beside it.
void empty_out(const std::string& directory, std::error_code& error) {
  for (fs::directory_iterator entry(directory, error), end; !error && entry != end;) {
    if (is_database_file(entry->path())) fs::remove_all(entry->path(), error);
    if (!error) entry.increment(error);
  }
}

bool holds_only_lock(const std::string& directory) {
  std::error_code error;
  for (fs::directory_iterator entry(directory, error), end; entry != end; entry.increment(error)) {
    if (entry->path().filename() != DirectoryLock::kFileName) return false;
  }
  return !error;
}

}  // namespace

Directory::Directory(std::string path, Access access, std::shared_ptr<rocksdb::FileSystem> files, Reserve reserve)
    : path_(std::move(path)),
      files_(std::move(files)),
      writer_(access == Access::kWrite || access == Access::kCreate),
      reserve_(writer_ ? reserve : Reserve::kNone),
      lock_(writer_) {
  std::error_code error;
  if (!present(path_)) {
    if (access != Access::kCreate)
      throw StoreError(Place(path_), "there is no store here", {phrase("{} makes one", operation("ingest"))});
    made_directory_ = fs::create_directory(path_, error);
    if (error) throw StoreError(Place(path_), fmt::format("cannot make the store: {}", error.message()));
  }
  if (!fs::is_directory(path_, error)) {
    throw StoreError(Place(path_), "this is a file, and a store is a directory", {"the store is named first"});
  }
  if (access == Access::kRead) {
    holds_store(access);
    return;
  }
  require_lock(::access(path_.c_str(), writer_ ? W_OK : R_OK) == 0 ? lock_.take_on_this_machine(path_) : errno);
  holds_store(access);  // so that no lock file is left in a directory that is not ours
  require_lock(lock_.take_everywhere());
  if (!holds_store(access)) {
    begin_creating();
  } else if (writer_) {
    reserve_ == Reserve::kSpend ? lock_.free_reserve() : keep_reserve();
    fs::remove_all(staging(), error);
    remove_empty_logs(path_);
  }
}

Directory::~Directory() {
  std::error_code ignored;
  if (writer_) fs::remove_all(staging(), ignored);
  creating_ ? discard() : keep_reserve();
}

// False if one is to be made here. Throws unless `access` can go ahead.
bool Directory::holds_store(Access access) {
  if (!present(path_ + kMarker) && (present(path_ + kUnfinishedMarker) || holds_only_lock(path_))) {
    if (access == Access::kCreate) return false;
    throw StoreError(Place(path_), "the store holds no graph", {phrase("{} adds one", operation("ingest"))});
  }
  if (!present(path_ + kMarker)) {
    throw StoreError(Place(path_), "not a tvgraph store: it has no TVGRAPH file",
                     {"ingest into a new or empty directory"});
  }
  read_marker();
  return true;
}

void Directory::keep_reserve() const noexcept {
  if (reserve_ != Reserve::kNone) lock_.reserve(kReserveBytes);
}

void Directory::require_lock(int error) const {
  if (error == 0) return;
  if (error == EWOULDBLOCK) {
    throw StoreError(Place(path_), fmt::format("the store is busy: another job is {} it; try again later",
                                               writer_ ? "writing or checking" : "writing"));
  }
  throw StoreError(Place(path_),
                   fmt::format("cannot {} the store: {}", writer_ ? "write to" : "read", describe_errno(error)));
}

void Directory::read_marker() {
  std::string text;
  require(rocksdb::ReadFileToString(files_.get(), path_ + kMarker, &text), path_, "read the store's marker");
  const bool framed = text.starts_with(kMarkerPrefix) && text.ends_with('\n');
  if (!framed || std::from_chars(&text[kMarkerPrefix.size()], &text.back(), format_version_).ptr != &text.back() ||
      format_version_ < 1) {
    throw_damaged(path_, "its TVGRAPH file names no format");
  }
  if (format_version_ > kFormatVersion) {
    throw StoreError(Place(path_),
                     fmt::format("the store has format {}, which is newer than this program's {}; upgrade tvgraph",
                                 format_version_, kFormatVersion));
  }
}

void Directory::begin_creating() {
  creating_ = true;
  try {
    std::error_code error;
    empty_out(path_, error);
    if (error) throw StoreError(Place(path_), fmt::format("cannot clear an unfinished store: {}", error.message()));
    write_marker(path_ + kUnfinishedMarker);
    sync(path_);
  } catch (const StoreError&) {
    discard();
    throw;
  }
}

void Directory::write_marker(const std::string& path) const {
  const char* const action = creating_ ? "make the store" : "upgrade the store";
  std::unique_ptr<rocksdb::FSWritableFile> marker;
  require(files_->NewWritableFile(path, {}, &marker, nullptr), path_, action);
  require(marker->Append(fmt::format("{}{}\n", kMarkerPrefix, kFormatVersion), {}, nullptr), path_, action);
  require(marker->Sync({}, nullptr), path_, action);
  require(marker->Close({}, nullptr), path_, action);
}

void Directory::upgrade() {
  if (format_version_ == kFormatVersion) return;
  write_marker(staging() + kMarker);
  require(files_->RenameFile(staging() + kMarker, path_ + kMarker, {}, nullptr), path_, "upgrade the store");
  sync(path_);
  format_version_ = kFormatVersion;
}

void Directory::finish_creating() {
  const std::string parent = path_ + "/..";
  if (::access(parent.c_str(), R_OK) == 0) sync(parent);
  require(files_->RenameFile(path_ + kUnfinishedMarker, path_ + kMarker, {}, nullptr), path_, "make the store");
  creating_ = false;
  sync(path_);
}

void Directory::sync(const std::string& directory) const {
  std::unique_ptr<rocksdb::FSDirectory> handle;
  require(files_->NewDirectory(directory, {}, &handle, nullptr), path_, "open a directory");
  require(handle->Fsync({}, nullptr), path_, "sync a directory");
}

void Directory::discard() noexcept {
  std::error_code error;
  empty_out(path_, error);
  if (error) return;  // the marker tells the next ingest to try again
  fs::remove(path_ + kUnfinishedMarker, error);
  lock_.remove_file();
  if (made_directory_) fs::remove(path_, error);
}

}  // namespace tvgraph
