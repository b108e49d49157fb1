#include "plugin/postgres/src/cluster_directory.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdint>
#include <optional>

#include "plugin/postgres/src/settings.h"
// Last.
#include "plugin/postgres/src/backend.h"

extern "C" {
#include <access/xlog.h>
#include <miscadmin.h>
}

namespace tvgraph::postgres {
namespace {

namespace fs = std::filesystem;

struct Origin {
  std::uint64_t inode = 0;
  std::optional<std::int64_t> birth;  // in nanoseconds, where the file system keeps it. No copy preserves it.
};

Origin origin_of(const fs::path& path) {
  struct statx status {};
  if (statx(AT_FDCWD, path.c_str(), 0, STATX_INO | STATX_BTIME, &status) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot tell which cluster owns the named stores");
  if ((status.stx_mask & STATX_BTIME) == 0 || status.stx_btime.tv_sec == 0) return {status.stx_ino};
  return {status.stx_ino, status.stx_btime.tv_sec * 1'000'000'000 + status.stx_btime.tv_nsec};
}

// The path tells apart the snapshots of one file system, and the birth the copies that are seen at one path.
struct Identity {
  fs::path data = fs::canonical(DataDir);
  Origin origin = origin_of(data / "PG_VERSION");
  std::string text = data.string() + " #" + std::to_string(origin.birth.value_or(origin.inode));
};

// FNV-1a, which unlike the standard library's and PostgreSQL's hashes will never change.
std::uint64_t hash_of(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return hash;
}

// The record is the text of a symbolic link, which is made whole or not at all, and by only one of two that race.
bool owns(const fs::path& directory, const Identity& self, bool may_claim) {
  const fs::path record = directory / "owner";
  std::error_code failure;
  if (may_claim && !fs::is_symlink(record)) fs::create_symlink(self.text, record, failure);
  if (failure == std::errc::read_only_file_system) return true;  // no copy can harm these stores
  if (failure && failure != std::errc::file_exists)
    throw std::system_error(failure, "cannot record which cluster owns the named stores");
  return fs::is_symlink(record) && fs::read_symlink(record).native() == self.text;
}

}  // namespace

fs::path cluster_directory() {
  static const Identity self;
  fs::path first = fs::path(stores_directory()) / std::to_string(GetSystemIdentifier());
  fs::path own = first.string() + '-' + std::to_string(hash_of(self.text));
  if (owns(first, self, /*may_claim=*/false)) return first;
  if (!fs::exists(own) && !RecoveryInProgress()) {
    fs::create_directory(first);
    // Version 1.0 recorded no owner. Its stores cannot be those of a data directory that came after them.
    const std::optional<std::int64_t> made = origin_of(first).birth;
    if (owns(first, self, !made || !self.origin.birth || *self.origin.birth <= *made)) return first;
  }
  fs::create_directory(own);
  owns(own, self, /*may_claim=*/true);
  return own;
}

}  // namespace tvgraph::postgres
