#pragma once

#include <cstdint>
#include <string>

namespace tvgraph {

// The lock on a directory, until release() or the end of the process. NFS and FUSE keep a directory's own lock on one
// machine and share only those of files, so it has two parts. Neither waits. A forked child does not keep it.
class DirectoryLock {
 public:
  static constexpr const char* kFileName = "TVGRAPH.lock";

  explicit DirectoryLock(bool exclusive);
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;
  ~DirectoryLock();

  // Both return 0, or an errno value: EWOULDBLOCK when another has the lock. The first writes nothing.
  int take_on_this_machine(const std::string& directory);
  // An exclusive lock makes the file. A shared one does without it, if no writer ever has.
  int take_everywhere();

  // Room on the disk that the lock's file keeps for a later need, if the file system can. Its size stays 0.
  void reserve(std::uint64_t bytes) const noexcept;
  void free_reserve() const noexcept;

  void remove_file() noexcept;
  void release() noexcept;

 private:
  bool exclusive_;
  std::string file_path_;
  int directory_ = -1;
  int file_ = -1;
};

}  // namespace tvgraph
