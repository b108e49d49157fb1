// The limits of a cgroup, read from files laid out as the kernel documents them.
#include "storage/base/machine.h"

#include <gtest/gtest.h>

#include <filesystem>

#include "storage/base/context.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

class Cgroups : public ::testing::Test {
 protected:
  void put(const std::string& name, const std::string& text) {
    std::filesystem::create_directories(std::filesystem::path(scratch_.path(name)).parent_path());
    scratch_.write(name, text);
  }
  std::uint64_t memory() const { return usable_memory(scratch_.path("")); }
  unsigned cores() const { return usable_cores(scratch_.path("")); }

 private:
  Scratch scratch_;
};

TEST_F(Cgroups, TheTightestLimitOnTheWayUpBindsInVersion2) {
  const std::uint64_t whole = memory();
  const unsigned all = cores();
  put("proc/self/cgroup", "0::/jobs/one\n");
  put("sys/fs/cgroup/jobs/one/memory.max", "max\n");
  put("sys/fs/cgroup/jobs/one/cpu.max", "max 100000\n");
  put("sys/fs/cgroup/jobs/other/memory.max", "1048576\n");
  EXPECT_EQ(memory(), whole);
  EXPECT_EQ(cores(), all);
  put("sys/fs/cgroup/jobs/memory.max", "536870912\n");
  put("sys/fs/cgroup/jobs/cpu.max", "50000 100000\n");
  EXPECT_EQ(memory(), 512 * kMiB);
  EXPECT_EQ(cores(), 1U);
  put("sys/fs/cgroup/jobs/one/memory.high", "268435456\n");
  EXPECT_EQ(memory(), 256 * kMiB);
}

TEST_F(Cgroups, Version1HasADirectoryForEachController) {
  const std::uint64_t whole = memory();
  const unsigned all = cores();
  put("proc/self/cgroup", "5:cpuset:/elsewhere\n4:cpu,cpuacct:/box\n3:memory:/box\n");
  put("sys/fs/cgroup/memory/box/memory.limit_in_bytes", "9223372036854771712\n");
  put("sys/fs/cgroup/cpu,cpuacct/box/cpu.cfs_quota_us", "-1\n");
  put("sys/fs/cgroup/cpu,cpuacct/box/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(memory(), whole);
  EXPECT_EQ(cores(), all);
  put("sys/fs/cgroup/memory/box/memory.limit_in_bytes", "314572800\n");
  put("sys/fs/cgroup/cpu,cpuacct/box/cpu.cfs_quota_us", "100000\n");
  EXPECT_EQ(memory(), 300 * kMiB);
  EXPECT_EQ(cores(), 1U);
}

TEST_F(Cgroups, AContainerSeesItsOwnGroupAtTheTop) {
  put("proc/self/cgroup", "3:memory:/docker/0123abcd\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "209715200\n");
  EXPECT_EQ(memory(), 200 * kMiB);
}

}  // namespace
}  // namespace tvgraph::testing
