#include "storage/base/directory_lock.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <mutex>
#include <set>
#include <utility>

namespace tvgraph {
namespace {

int lock(int descriptor, bool exclusive) {
  return descriptor >= 0 && ::flock(descriptor, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0 ? 0 : errno;
}

// A child shares each lock with its parent for as long as it has the descriptor, so it closes them all at once. No
// fork comes while the mutex is held.
struct Locks {
  static Locks& all() {
    // Never destroyed, since a fork may come at any time.
    static Locks* const locks = [] {
      ::pthread_atfork([] { all().mutex.lock(); }, [] { all().mutex.unlock(); }, release_in_child);
      return new Locks;
    }();
    return *locks;
  }

  static void release_in_child() {
    all().mutex.unlock();
    for (DirectoryLock* each : all().held) each->release();
  }

  std::mutex mutex;
  std::set<DirectoryLock*> held;
};

void open_into(int& descriptor, const std::string& path, int flags) {
  const std::lock_guard guard(Locks::all().mutex);
  descriptor = ::open(path.c_str(), flags | O_CLOEXEC, 0666);
}

void close_if_open(int& descriptor) {
  const std::lock_guard guard(Locks::all().mutex);
  if (descriptor >= 0) ::close(std::exchange(descriptor, -1));
}

}  // namespace

DirectoryLock::DirectoryLock(bool exclusive) : exclusive_(exclusive) {
  const std::lock_guard guard(Locks::all().mutex);
  Locks::all().held.insert(this);
}

DirectoryLock::~DirectoryLock() {
  release();
  const std::lock_guard guard(Locks::all().mutex);
  Locks::all().held.erase(this);
}

int DirectoryLock::take_on_this_machine(const std::string& directory) {
  release();
  file_path_ = directory + "/" + kFileName;
  open_into(directory_, directory, O_RDONLY | O_DIRECTORY);
  return lock(directory_, exclusive_);
}

int DirectoryLock::take_everywhere() {
  // NFS grants an exclusive lock only on a file that is open for writing.
  if (exclusive_) open_into(file_, file_path_, O_RDWR | O_CREAT | O_NOFOLLOW);
  if (!exclusive_ || (file_ < 0 && errno == EACCES)) open_into(file_, file_path_, O_RDONLY | O_NOFOLLOW);
  if (file_ < 0 && errno == ENOENT && !exclusive_) return 0;
  int error = lock(file_, exclusive_);
  // The last holder may have removed the file since it was opened here.
  struct stat held = {};
  struct stat named = {};
  if (error == 0 &&
      (::fstat(file_, &held) != 0 || ::stat(file_path_.c_str(), &named) != 0 || held.st_ino != named.st_ino))
    error = EWOULDBLOCK;
  if (error != 0) close_if_open(file_);
  return error;
}

void DirectoryLock::reserve(std::uint64_t bytes) const noexcept {
  rlimit largest{};
  if (file_ < 0 || ::getrlimit(RLIMIT_FSIZE, &largest) != 0 || largest.rlim_cur < bytes) return;  // or SIGXFSZ comes
  ::fallocate(file_, FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes));
}

void DirectoryLock::free_reserve() const noexcept {
  if (file_ >= 0 && ::ftruncate(file_, 0) == 0) ::fsync(file_);  // a journal frees blocks when it commits
}

void DirectoryLock::remove_file() noexcept {
  if (file_ >= 0) ::unlink(file_path_.c_str());
  close_if_open(file_);  // until then NFS and FUSE keep it under another name, and its directory cannot go
}

void DirectoryLock::release() noexcept {
  close_if_open(file_);
  close_if_open(directory_);
}

}  // namespace tvgraph
