#pragma once

#include <string>

#include "storage/base/directory_lock.h"

namespace tvgraph {

// A private directory for a store that lasts as long as this object. It is locked meanwhile, so that making one can
// also clear away those that a crash has left in the same place.
class TemporaryDirectory {
 public:
  // An empty `parent` means the system's temporary directory. Throws StoreError.
  explicit TemporaryDirectory(std::string parent);
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  const std::string& path() const { return path_; }
  // Where to make the store.
  std::string store_path() const { return path_ + "/store"; }

 private:
  std::string path_;
  int owner_;  // the process; a forked child leaves the directory alone
  DirectoryLock lock_{/*exclusive=*/true};
};

}  // namespace tvgraph
