#include "storage/db/poolless_env.h"

#include <rocksdb/env.h>

#include <mutex>
#include <thread>
#include <vector>

namespace tvgraph {
namespace {

// A store is never flushed or compacted, so there is seldom any work, and each piece gets a thread of its own.
class PoollessEnv final : public rocksdb::EnvWrapper {
 public:
  using EnvWrapper::EnvWrapper;

  const char* Name() const override { return "PoollessEnv"; }
  void SetBackgroundThreads(int /*count*/, Priority /*priority*/) override {}
  void IncBackgroundThreadsIfNeeded(int /*count*/, Priority /*priority*/) override {}
  int GetBackgroundThreads(Priority priority) override { return priority == LOW || priority == HIGH ? 1 : 0; }
  int UnSchedule(void* /*tag*/, Priority /*priority*/) override { return 0; }
  void Schedule(void (*work)(void*), void* argument, Priority /*priority*/, void* /*tag*/,
                void (* /*withdraw*/)(void*)) override {
    const std::lock_guard lock(mutex_);
    threads_.emplace_back(work, argument);
  }

 private:
  std::mutex mutex_;
  std::vector<std::jthread> threads_;
};

}  // namespace

std::unique_ptr<rocksdb::Env> make_poolless_env(const std::shared_ptr<rocksdb::FileSystem>& files) {
  return std::make_unique<PoollessEnv>(rocksdb::NewCompositeEnv(files));
}

}  // namespace tvgraph
