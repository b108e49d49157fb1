#pragma once

#include <string>

#include "plugin/postgres/src/table.h"

namespace tvgraph::postgres {

// A store of the current role, in the current database. It lies at DIRECTORY/CLUSTER/DATABASE/ROLE/name, the three in
// between by their numbers, so that no role of another cluster and no later role of the same name finds it.
class NamedStore {
 public:
  enum class Access { kRead, kCheck, kWrite, kCreate };

  // Waits for the store's other writers, unless it only reads. Throws Error for a bad name or a missing store.
  NamedStore(std::string name, Access access);

  const std::string& name() const { return name_; }
  const std::string& path() const { return path_; }
  bool only_reads() const { return access_ == Access::kRead; }

  void drop() const;
  // Lets other writers in. After an error, PostgreSQL does that.
  void release() const;

  // Rows of a name and its bytes on disk.
  static Batch list();

 private:
  std::string name_;
  Access access_;
  unsigned role_;
  std::string path_;
};

}  // namespace tvgraph::postgres
