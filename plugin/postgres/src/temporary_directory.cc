#include "plugin/postgres/src/temporary_directory.h"

#include <array>
#include <set>

#include "plugin/postgres/src/backend.h"

extern "C" {
#include <commands/tablespace.h>
#include <miscadmin.h>
#include <storage/fd.h>
#include <storage/ipc.h>
}

namespace tvgraph::postgres {
namespace {

namespace fs = std::filesystem;

// A FATAL error runs no destructor. The workers have been stopped by the time that this is emptied.
std::set<std::string> in_use;

void remove_quietly(const std::string& path) {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

void remove_those_in_use(int /*code*/, Datum /*argument*/) {
  for (const std::string& path : in_use) remove_quietly(path);
}

fs::path temporary_files_of(Oid tablespace) {
  std::array<char, MAXPGPATH> within_data{};
  TempTablespacePath(within_data.data(), tablespace);
  return fs::path(DataDir) / within_data.data();
}

}  // namespace

TemporaryDirectory::TemporaryDirectory() {
  static std::uint64_t made = 0;
  Oid chosen = InvalidOid;
  guard([&] {
    if (made == 0) on_proc_exit(remove_those_in_use, 0);
    ++made;
    PrepareTempTablespaces();
    chosen = GetNextTempTableSpace();
  });
  // As PostgreSQL does, this passes over a tablespace that has been dropped since the transaction chose it.
  const bool usable = OidIsValid(chosen) && fs::exists(temporary_files_of(chosen).parent_path());
  const fs::path parent = temporary_files_of(usable ? chosen : MyDatabaseTableSpace);
  // PostgreSQL removes only what has its prefix.
  path_ = parent / ("pgsql_tmp" + std::to_string(MyProcPid) + ".tvgraph" + std::to_string(made));
  fs::create_directory(parent);
  fs::create_directory(path_);
  in_use.insert(path_);
}

TemporaryDirectory::~TemporaryDirectory() {
  remove_quietly(path_);
  in_use.erase(path_);
}

}  // namespace tvgraph::postgres
