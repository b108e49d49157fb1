#include "storage/base/context.h"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <limits>
#include <optional>
#include <utility>

#include "storage/base/machine.h"
#include "storage/base/phrase.h"

namespace tvgraph {
namespace {

constexpr std::size_t kFixedOverhead = 44 * kMiB;
constexpr std::size_t kSlackDivisor = 32;

// Files on a tmpfs take memory that no budget counts. A small job's do not matter.
class MemoryFileWatch {
 public:
  explicit MemoryFileWatch(const std::string& directory)
      : directory_(directory.empty() ? system_temp_dir() : directory), at_first_(bytes_in_memory_at(directory_)) {}

  // At most once.
  std::optional<Message> warning() {
    constexpr std::uint64_t kNegligible = 16 * kMiB;
    if (!at_first_) return std::nullopt;
    const std::uint64_t now = bytes_in_memory_at(directory_).value_or(0);
    if (now != std::numeric_limits<std::uint64_t>::max() && now < *at_first_ + kNegligible) return std::nullopt;
    at_first_.reset();
    return Message{Place(directory_),
                   phrase("is a tmpfs, so this job's files there take memory beyond {}", option("memory")),
                   {phrase("name a directory on a disk with {}", option("temp_dir"))}};
  }

 private:
  std::string directory_;
  std::optional<std::uint64_t> at_first_;
};

}  // namespace

struct Context::Arena {
  explicit Arena(const std::string& temp_dir) : memory_files(temp_dir) {}

  tbb::task_arena tasks;
  MemoryFileWatch memory_files;
};

std::size_t Context::workspace_within(std::size_t memory) { return memory - kFixedOverhead - memory / kSlackDivisor; }

std::size_t Context::memory_for(std::size_t workspace) {
  return ((workspace + kFixedOverhead) / (kSlackDivisor - 1) + 1) * kSlackDivisor;
}

Context::Context(Limits limits, Monitor* monitor)
    : limits_(std::move(limits)), monitor_(monitor), arena_(std::make_unique<Arena>(limits_.temp_dir)) {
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
  if (monitor_ == nullptr) return;
  if (const std::optional<Message> warning = arena_->memory_files.warning())
    monitor_->hear(Severity::kWarning, *warning);
  monitor_->progress(progress);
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
