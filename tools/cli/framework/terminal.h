#pragma once

#include <chrono>
#include <string>

#include "tvgraph/monitor.h"

namespace tvgraph::cli {

// Notes and warnings on standard error and, when that is a terminal, a progress bar with the rate and the time left.
class Terminal : public Monitor {
 public:
  // A silent one only listens for Ctrl-C.
  explicit Terminal(bool silent = false);
  ~Terminal() override;

  void progress(const Progress& progress) override;
  void note(std::string_view message) override;
  void warn(std::string_view message) override;
  bool cancelled() override;
  // Takes the bar off the screen, before something else is printed.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  bool silent_;
  bool interactive_;
  bool drawn_ = false;
  std::string stage_;
  std::uint64_t stage_first_ = 0;
  Clock::time_point stage_start_;
  Clock::time_point last_drawn_ = Clock::now();
};

}  // namespace tvgraph::cli
