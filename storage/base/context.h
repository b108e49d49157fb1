#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "tvgraph/monitor.h"

namespace tvgraph {

inline constexpr std::size_t kKiB = std::size_t{1} << 10;
inline constexpr std::size_t kMiB = std::size_t{1} << 20;

// The least memory budget accepted.
inline constexpr std::size_t kLeastMemory = 128 * kMiB;
// What a reader of edges or labels may hold, on any number of threads. Jobs leave it this much while it runs.
inline constexpr std::size_t kReaderMemory = 24 * kMiB;

// What a job may use, and who hears from it. Its methods may be called from any thread.
class Context {
 public:
  struct Limits {
    std::size_t workspace = workspace_within(kLeastMemory);  // bytes for a job's buffers
    unsigned threads = 1;
    std::string temp_dir;  // for spill files; empty for the system's
  };

  // The part of a budget for the whole process that is left after code, stacks, RocksDB and the allocator's slack.
  static std::size_t workspace_within(std::size_t memory);
  static std::size_t memory_for(std::size_t workspace);

  explicit Context(Limits limits, Monitor* monitor = nullptr);
  ~Context();

  std::size_t workspace() const { return limits_.workspace; }
  unsigned threads() const { return limits_.threads; }
  const std::string& temp_dir() const { return limits_.temp_dir; }

  // Runs `work` here, such that TBB algorithms inside it use at most threads() threads.
  void execute(const std::function<void()>& work) const;
  // Calls work(0) .. work(count - 1) in parallel, and rethrows the first exception.
  void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) const;

  void progress(const Progress& progress) const;
  void say(Severity severity, const Message& message) const;
  void note(const Phrase& what, std::vector<Phrase> remedies = {}) const;
  void note(const Place& place, const Phrase& what, std::vector<Phrase> remedies = {}) const;
  void warn(const Phrase& fault, std::vector<Phrase> remedies = {}) const;
  void warn(const Place& place, const Phrase& fault, std::vector<Phrase> remedies = {}) const;
  bool cancelled() const;
  void throw_if_cancelled() const;

 private:
  struct Arena;

  Limits limits_;
  Monitor* monitor_;
  mutable std::mutex monitor_mutex_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace tvgraph
