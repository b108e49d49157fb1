#include "plugin/postgres/src/named_store.h"

#include <algorithm>
#include <set>
#include <utility>

#include "plugin/postgres/src/cluster_directory.h"
#include "plugin/postgres/src/kept_store.h"
#include "plugin/postgres/src/store_notes.h"
// Last.
#include "plugin/postgres/src/backend.h"

extern "C" {
#include <common/hashfn.h>
#include <miscadmin.h>
#include <storage/lock.h>
#include <tcop/utility.h>
}

namespace tvgraph::postgres {
namespace {

namespace fs = std::filesystem;

bool is_name(const std::string& name) {
  constexpr std::size_t kLongest = 63;
  const auto allowed = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == '-';
  };
  return !name.empty() && name.size() <= kLongest && std::all_of(name.begin(), name.end(), allowed);
}

fs::path home_of(Oid role) { return cluster_directory() / std::to_string(MyDatabaseId) / std::to_string(role); }

// An advisory lock, so that PostgreSQL shows the wait, cancels it and finds deadlocks.
LOCKTAG lock_of(Oid role, const std::string& name) {
  constexpr uint16 kOurs = 0x7476;  // the advisory locks of SQL have 1 or 2 here
  const uint32 hash = hash_bytes(reinterpret_cast<const unsigned char*>(name.data()), static_cast<int>(name.size()));
  LOCKTAG tag;
  SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, role, hash, kOurs);
  return tag;
}

// Where a store goes while it is dropped, so that a killed backend leaves it whole or gone. No store can have such a
// name.
std::string remains_of(const std::string& path) { return path + ".dropped"; }

}  // namespace

NamedStore::NamedStore(std::string name, Access access) : name_(std::move(name)), access_(access), role_(GetUserId()) {
  if (!is_name(name_)) {
    throw Error(sqlstate::kInvalidName, in_quotes(name_) + " cannot be the name of a store",
                "A name has 1 to 63 letters, digits, underscores and hyphens. It is never a path.");
  }
  const fs::path home = home_of(role_);
  path_ = home / name_;
  if (access != Access::kRead) {
    guard([&] {
      if (access != Access::kCheck) PreventCommandIfReadOnly("a change to a tvgraph store");
      const LOCKTAG lock = lock_of(role_, name_);
      LockAcquire(&lock, ExclusiveLock, false, false);
    });
    fs::remove_all(remains_of(path_));
    fs::remove(NewNotes::draft_of(path_));
  }
  if (access == Access::kCreate) {
    fs::create_directories(home);
  } else if (!fs::exists(path_)) {
    take_kept_store(path_);
    throw Error(sqlstate::kUndefinedObject, "the current role has no store " + in_quotes(name_),
                "tvgraph_stores() lists its stores, and tvgraph_store_ingest() makes one. A cluster that was copied, "
                "restored or moved has none until an administrator hands them over.");
  }
}

void NamedStore::drop() const {
  take_kept_store(path_);  // or its files would go on taking room
  fs::rename(path_, remains_of(path_));
  fs::remove_all(remains_of(path_));
}

void NamedStore::release() const {
  if (only_reads()) return;
  guard([&] {
    const LOCKTAG lock = lock_of(role_, name_);
    LockRelease(&lock, ExclusiveLock, false);
  });
}

Batch NamedStore::list() {
  const fs::path home = home_of(GetUserId());
  Batch rows;
  if (!fs::exists(home)) return rows;
  for (const fs::path& store : std::set<fs::path>(fs::directory_iterator(home), {})) {
    if (!is_name(store.filename())) continue;
    std::uintmax_t bytes = 0;
    std::error_code gone;  // a writer may remove a file meanwhile
    for (fs::directory_iterator file(store, gone), end; file != end; file.increment(gone)) {
      const std::uintmax_t size = file->file_size(gone);
      if (!gone) bytes += size;
    }
    rows.cells.push_back(rows.keep(store.filename().native()));
    rows.cells.push_back(Batch::number(static_cast<double>(bytes)));
  }
  return rows;
}

}  // namespace tvgraph::postgres
