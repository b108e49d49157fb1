#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <optional>

#include "storage/base/context.h"

namespace tvgraph {

// The time that a cancelled run has to end its pass and take a checkpoint. One too large for that stops without, and
// leaves its last checkpoint in place. Safe from any thread.
class Grace {
 public:
  // Without a limit it never runs out: ranks can stop only together, between passes.
  Grace(const Context& context, bool limited) : context_(context), limited_(limited) {}

  // Whether the run is cancelled. The time starts when that is first seen.
  bool cancelled();
  // Throws Interrupted once the time is up. Cheap enough to call for every page or block.
  void check();

 private:
  using Clock = std::chrono::steady_clock;

  const Context& context_;
  bool limited_;
  std::mutex mutex_;
  std::atomic<Clock::time_point> asked_ = Clock::now();
  std::optional<Clock::time_point> since_;
};

}  // namespace tvgraph
