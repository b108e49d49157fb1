#include "plugin/core/resources.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "algorithms/learn_options.h"
#include "storage/base/machine.h"
#include "storage/base/text.h"
#include "storage/store/store.h"

namespace tvgraph {

namespace {

void set_memory(Resources& resources, std::string_view text) {
  resources.memory = parse_bytes(text);
  if (!resources.memory) throw UsageError(fmt::format("--memory takes a size such as 256M or 4G, not {}", quote(text)));
}

void set_threads(Resources& resources, std::string_view text) {
  constexpr std::uint64_t kMostThreads = 4096;
  resources.threads = static_cast<unsigned>(parse_whole("threads", text, 1, kMostThreads));
}

void set_temp_dir(Resources& resources, std::string_view text) { resources.temp_dir = text; }

void set_io(Resources& resources, std::string_view text) {
  constexpr std::array<std::string_view, 3> kModes = {"auto", "direct", "buffered"};  // in the order of Io
  resources.io = static_cast<Io>(parse_choice("io", text, kModes));
}

constexpr std::array<ResourceOption, 4> kOptions = {
    {{"memory", set_memory}, {"threads", set_threads}, {"temp-dir", set_temp_dir}, {"io", set_io}}};

}  // namespace

std::span<const ResourceOption> resource_options() { return kOptions; }

Context::Limits limits_for(const Resources& resources, const std::string& store_path) {
  const std::uint64_t memory = resources.memory.value_or(std::max<std::uint64_t>(usable_memory() / 2, kLeastMemory));
  if (memory < kLeastMemory)
    throw UsageError(fmt::format("--memory must be at least 128M, not {}", format_bytes(memory)));
  if (resources.threads == 0U) throw UsageError("--threads must be at least 1");
  // Each thread has a stack and an arena of the allocator's, so a small budget allows only so many.
  constexpr std::uint64_t kMemoryPerThread = 16 * kMiB;
  const std::uint64_t threads =
      std::min<std::uint64_t>(resources.threads.value_or(usable_cores()), memory / kMemoryPerThread);

  std::string temp_dir = resources.temp_dir;
  if (!temp_dir.empty() && ::access((temp_dir + "/.").c_str(), W_OK) != 0) {
    throw StoreError(fmt::format("{}: cannot be used as --temp-dir: {}", temp_dir, describe_errno(errno)));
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
