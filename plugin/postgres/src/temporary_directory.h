#pragma once

#include <filesystem>
#include <string>

namespace tvgraph::postgres {

// One call's directory among PostgreSQL's own temporary files, which it empties after a crash and leaves out of
// backups. It goes with the call, since a tablespace that holds anything cannot be dropped.
class TemporaryDirectory {
 public:
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace tvgraph::postgres
