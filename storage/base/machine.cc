#include "storage/base/machine.h"

#include <linux/magic.h>
#include <sched.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

namespace tvgraph {
namespace {

// The directories whose limits bind this process: its cgroup and those above, in version 2 and for `controller` in 1.
std::vector<std::string> cgroups(const std::string& root, const std::string& controller) {
  std::vector<std::string> directories;
  std::ifstream memberships(root + "/proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {  // number:controllers:path
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    if (!controllers.empty() && (',' + controllers + ',').find(',' + controller + ',') == std::string::npos) continue;
    const std::string top = std::string(root).append("/sys/fs/cgroup/").append(controllers);
    for (std::string path = line.substr(second + 1); path.starts_with('/'); path.resize(path.rfind('/'))) {
      directories.push_back(top + path);
    }
    directories.push_back(top);
  }
  return directories;
}

// The numbers at the start of a file; none when it is missing or says "max".
std::vector<double> numbers_in(const std::string& path) {
  std::vector<double> numbers;
  std::ifstream file(path);
  for (double number = 0; file >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

}  // namespace

std::uint64_t usable_memory(const std::string& root) {
  double bytes = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  for (const std::string& group : cgroups(root, "memory")) {
    for (const char* name : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"}) {
      for (const double limit : numbers_in(group + name)) bytes = std::min(bytes, limit);
    }
  }
  return static_cast<std::uint64_t>(bytes);
}

unsigned usable_cores(const std::string& root) {
  cpu_set_t allowed;
  const bool known = ::sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  auto cores = static_cast<double>(known ? CPU_COUNT(&allowed) : ::sysconf(_SC_NPROCESSORS_ONLN));
  for (const std::string& group : cgroups(root, "cpu")) {
    std::vector<double> quota;  // and its period
    for (const char* name : {"/cpu.max", "/cpu.cfs_quota_us", "/cpu.cfs_period_us"}) {
      for (const double number : numbers_in(group + name)) quota.push_back(number);
    }
    if (quota.size() == 2) cores = std::min(cores, std::ceil(quota[0] / quota[1]));
  }
  return static_cast<unsigned>(std::max(cores, 1.0));
}

// getrusage() would count what the parent held when it forked.
std::uint64_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    std::uint64_t kibibytes = 0;
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes << 10;
  }
  return 0;
}

std::optional<std::uint64_t> bytes_in_memory_at(const std::string& path) {
  struct statfs status = {};
  if (::statfs(path.c_str(), &status) != 0 &&
      ::statfs((std::filesystem::path(path).parent_path() / ".").c_str(), &status) != 0) {
    return std::nullopt;
  }
  if (status.f_type != TMPFS_MAGIC && status.f_type != RAMFS_MAGIC) return std::nullopt;
  if (status.f_blocks == 0) return std::numeric_limits<std::uint64_t>::max();
  return (status.f_blocks - status.f_bfree) * status.f_bsize;
}

std::string system_temp_dir() {
  const char* named = std::getenv("TMPDIR");
  if (named != nullptr && *named != '\0') return named;
  const bool better = bytes_in_memory_at("/tmp") && ::access("/var/tmp", W_OK) == 0 && !bytes_in_memory_at("/var/tmp");
  return better ? "/var/tmp" : "/tmp";
}

}  // namespace tvgraph
