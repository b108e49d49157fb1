#include "storage/store/temporary_directory.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "storage/base/machine.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPattern = "tvgraph-temporary-store.XXXXXX";
constexpr std::string_view kPrefix = kPattern.substr(0, kPattern.find('X'));

bool is_own_directory(const fs::path& path) {
  struct stat status {};
  return ::lstat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == ::geteuid();
}

// 0, or an errno value when the directory is in use or gone.
int take(DirectoryLock& lock, const fs::path& path) {
  const int error = lock.take_on_this_machine(path);
  return error != 0 ? error : lock.take_everywhere();
}

// The lock's file goes last: whoever makes it anew then owns the directory, and keeps it.
void remove_locked(const fs::path& path, DirectoryLock& lock) noexcept {
  std::error_code ignored;
  for (fs::directory_iterator entry(path, ignored), end; entry != end; entry.increment(ignored)) {
    if (entry->path().filename() != DirectoryLock::kFileName) fs::remove_all(entry->path(), ignored);
  }
  lock.remove_file();
  // NFS and FUSE may finish closing that file a moment later.
  constexpr int kAttempts = 20;
  for (int attempt = 0; ::rmdir(path.c_str()) != 0 && errno == ENOTEMPTY && attempt < kAttempts; ++attempt)
    ::usleep(5000);
}

void clear_abandoned(const std::string& parent) {
  std::error_code error;
  for (fs::directory_iterator entry(parent, error), end; entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name.size() != kPattern.size() || !name.starts_with(kPrefix)) continue;
    DirectoryLock lock(/*exclusive=*/true);
    if (is_own_directory(entry->path()) && take(lock, entry->path()) == 0) remove_locked(entry->path(), lock);
  }
}

}  // namespace

TemporaryDirectory::TemporaryDirectory(std::string parent) : owner_(::getpid()) {
  if (parent.empty()) parent = system_temp_dir();
  clear_abandoned(parent);
  // Another process may clear ours away in the moment before it is locked, and many ranks start at once.
  constexpr int kAttempts = 100;
  int error = 0;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    path_ = fmt::format("{}/{}", parent, kPattern);
    const bool made = ::mkdtemp(path_.data()) != nullptr;
    error = made ? take(lock_, path_) : errno;
    if (error == 0) return;
    if (!made) break;
    ::rmdir(path_.c_str());
  }
  throw StoreError(Place(parent), fmt::format("cannot make a temporary store: {}", describe_errno(error)),
                   {phrase("{} picks another place", option("temp_dir"))});
}

TemporaryDirectory::~TemporaryDirectory() {
  if (::getpid() == owner_) remove_locked(path_, lock_);
}

}  // namespace tvgraph
