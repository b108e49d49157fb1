#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "plugin/core/progress_meter.h"
#include "tools/cli/framework/process.h"

namespace tvgraph::cli {

// Notes, warnings and progress on standard error. Progress is a bar on a terminal, and otherwise a line now and then.
class Terminal : public InterruptWatch {
 public:
  struct Manner {
    bool silent = false;  // only listens for Ctrl-C
    bool verbose = false;
    std::chrono::milliseconds between_lines = std::chrono::seconds(30);
  };

  explicit Terminal(const Manner& manner);
  ~Terminal() override;

  void progress(const Progress& progress) override;
  void hear(Severity severity, const Message& message) override;
  // Takes the bar off the screen, before something else is printed.
  void clear();
  // And keeps it off, while rows are printed there.
  void stop_drawing();

 private:
  using Clock = core::ProgressMeter::Clock;

  void print_lines();
  void erase();

  Manner manner_;
  std::mutex mutex_;
  std::condition_variable ending_;
  bool ended_ = false;
  bool drawing_;
  bool drawn_ = false;
  Clock::time_point last_drawn_ = Clock::now();
  core::ProgressMeter meter_{last_drawn_};
  std::thread line_printer_;  // so that a job that waits for its input is heard from too
};

}  // namespace tvgraph::cli
