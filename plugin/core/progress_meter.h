#pragma once

#include <chrono>
#include <string>

#include "tvgraph/monitor.h"

namespace tvgraph::core {

// Puts a job's progress into words, with its rate and the time left.
class ProgressMeter {
 public:
  using Clock = std::chrono::steady_clock;

  explicit ProgressMeter(Clock::time_point start) : stage_start_(start) {}

  void update(const Progress& progress, Clock::time_point now);
  // One line.
  std::string describe(Clock::time_point now, bool with_bar) const;

 private:
  std::string stage_;
  std::string unit_;
  std::uint64_t first_ = 0;  // what was done when the stage was first heard of
  std::uint64_t done_ = 0;
  std::uint64_t total_ = 0;
  Clock::time_point stage_start_;
};

}  // namespace tvgraph::core
