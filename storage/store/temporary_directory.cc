#include "storage/store/temporary_directory.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/base/spill.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPattern = "tvgraph-temporary-store.XXXXXX";
constexpr std::string_view kPrefix = kPattern.substr(0, kPattern.find('X'));

// A locked descriptor, or -1 when the directory is in use, gone, or another user's.
int lock_directory(const fs::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (descriptor < 0) return -1;
  struct stat status {};
  if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0 && ::fstat(descriptor, &status) == 0 && status.st_nlink > 0 &&
      status.st_uid == ::geteuid()) {
    return descriptor;
  }
  ::close(descriptor);
  return -1;
}

void remove_and_unlock(const fs::path& path, int lock) {
  std::error_code ignored;
  fs::remove_all(path, ignored);
  ::close(lock);
}

void clear_abandoned(const std::string& parent) {
  std::error_code error;
  for (fs::directory_iterator entry(parent, error), end; entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name.size() != kPattern.size() || !name.starts_with(kPrefix)) continue;
    const int lock = lock_directory(entry->path());
    if (lock >= 0) remove_and_unlock(entry->path(), lock);
  }
}

}  // namespace

TemporaryDirectory::TemporaryDirectory(std::string parent) {
  if (parent.empty()) parent = system_temp_dir();
  clear_abandoned(parent);
  // Another process may clear ours away in the moment before it is locked.
  constexpr int kAttempts = 5;
  for (int attempt = 0; attempt < kAttempts && lock_ < 0; ++attempt) {
    path_ = fmt::format("{}/{}", parent, kPattern);
    if (::mkdtemp(path_.data()) == nullptr) break;
    lock_ = lock_directory(path_);
    if (lock_ < 0) ::rmdir(path_.c_str());
  }
  if (lock_ >= 0) return;
  throw StoreError(Place(parent), fmt::format("cannot make a temporary store: {}", describe_errno(errno)),
                   {phrase("{} picks another place", option("temp_dir"))});
}

TemporaryDirectory::~TemporaryDirectory() { remove_and_unlock(path_, lock_); }

}  // namespace tvgraph
