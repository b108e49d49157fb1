#pragma once

#include <cstdint>
#include <optional>
#include <string>

// What this process may use, and has used.
namespace tvgraph {

// The machine's memory, or its cgroup's limit where that is less. /proc and /sys are looked for under `root`.
std::uint64_t usable_memory(const std::string& root = {});
// The cores that this process may run on, or its cgroup's quota where that is less.
unsigned usable_cores(const std::string& root = {});
std::uint64_t peak_resident_bytes();

// If files at `path` are kept in memory, as on a tmpfs, how many bytes that file system holds. Where it keeps no
// count, the most that a number can be. `path` need not exist yet.
std::optional<std::uint64_t> bytes_in_memory_at(const std::string& path);
// $TMPDIR; else /tmp, or /var/tmp where only that is on a disk.
std::string system_temp_dir();

}  // namespace tvgraph
