#include "storage/base/context.h"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <utility>

namespace tvgraph {
namespace {

constexpr std::size_t kFixedOverhead = 44 * kMiB;
constexpr std::size_t kSlackDivisor = 32;

}  // namespace

struct Context::Arena {
  tbb::task_arena tasks;
};

std::size_t Context::workspace_within(std::size_t memory) { return memory - kFixedOverhead - memory / kSlackDivisor; }

std::size_t Context::memory_for(std::size_t workspace) {
  return ((workspace + kFixedOverhead) / (kSlackDivisor - 1) + 1) * kSlackDivisor;
}

Context::Context(Limits limits, Monitor* monitor)
    : limits_(std::move(limits)), monitor_(monitor), arena_(std::make_unique<Arena>()) {
  arena_->tasks.initialize(std::min(static_cast<int>(limits_.threads), tbb::this_task_arena::max_concurrency()));
}

Context::~Context() = default;

void Context::execute(const std::function<void()>& work) const { arena_->tasks.execute(work); }

void Context::parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) const {
  if (count == 1) return work(0);
  execute([&] { tbb::parallel_for(std::size_t{0}, count, work, tbb::simple_partitioner()); });
}

void Context::progress(const Progress& progress) const {
  const std::lock_guard lock(monitor_mutex_);
  if (monitor_ != nullptr) monitor_->progress(progress);
}

void Context::say(Severity severity, const Message& message) const {
  const std::lock_guard lock(monitor_mutex_);
  if (monitor_ != nullptr) monitor_->hear(severity, message);
}

void Context::note(const Phrase& what, std::vector<Phrase> remedies) const { note(Place(), what, std::move(remedies)); }

void Context::note(const Place& place, const Phrase& what, std::vector<Phrase> remedies) const {
  say(Severity::kNote, {place, what, std::move(remedies)});
}

void Context::warn(const Phrase& fault, std::vector<Phrase> remedies) const {
  warn(Place(), fault, std::move(remedies));
}

void Context::warn(const Place& place, const Phrase& fault, std::vector<Phrase> remedies) const {
  say(Severity::kWarning, {place, fault, std::move(remedies)});
}

bool Context::cancelled() const {
  const std::lock_guard lock(monitor_mutex_);
  return monitor_ != nullptr && monitor_->cancelled();
}

void Context::throw_if_cancelled() const {
  if (cancelled()) throw Interrupted();
}

}  // namespace tvgraph
