#include "plugin/core/resources.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "storage/base/machine.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/store/store.h"

namespace tvgraph {

Context::Limits limits_for(const Resources& resources, const std::string& store_path) {
  const std::uint64_t memory = resources.memory.value_or(std::max<std::uint64_t>(usable_memory() / 2, kLeastMemory));
  if (memory < kLeastMemory)
    throw UsageError(phrase("{} must be at least 128M, not {}", option("memory"), format_bytes(memory)));
  if (resources.threads == 0U) throw UsageError(phrase("{} must be at least 1", option("threads")));
  // Each thread has a stack and an arena of the allocator's, so a small budget allows only so many.
  constexpr std::uint64_t kMemoryPerThread = 16 * kMiB;
  const std::uint64_t threads =
      std::min<std::uint64_t>(resources.threads.value_or(usable_cores()), memory / kMemoryPerThread);

  std::string temp_dir = resources.temp_dir;
  if (!temp_dir.empty() && ::access((temp_dir + "/.").c_str(), W_OK) != 0) {
    throw StoreError(Place(temp_dir), phrase("cannot be used as {}: {}", option("temp_dir"), describe_errno(errno)));
  }
  if (temp_dir.empty() && (::access(store_path.c_str(), W_OK) == 0 || errno == ENOENT)) temp_dir = store_path;
  return {Context::workspace_within(memory), static_cast<unsigned>(threads), temp_dir};
}

DatabaseOptions database_options(const Resources& resources, const std::string& store_path) {
  return {.direct_reads = resources.io == Io::kDirect ||
                          (resources.io == Io::kAuto && bytes_on_disk(store_path) > usable_memory() &&
                           allows_direct_reads(store_path))};
}

}  // namespace tvgraph
