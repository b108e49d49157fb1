#include "plugin/core/progress_meter.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "storage/base/text.h"

namespace tvgraph::core {
namespace {

constexpr std::size_t kBarWidth = 20;

std::string amount(double count, std::string_view unit) {
  if (unit == "bytes") return format_bytes(static_cast<std::uint64_t>(count));
  if (count >= 1e9) return fmt::format("{:.2f}G {}", count / 1e9, unit);
  if (count >= 1e6) return fmt::format("{:.1f}M {}", count / 1e6, unit);
  return count >= 1000 ? fmt::format("{:.0f} {}", count, unit) : fmt::format("{:.3g} {}", count, unit);
}

std::string duration(double seconds) {
  const auto whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

void ProgressMeter::update(const Progress& progress, Clock::time_point now) {
  if (progress.stage != stage_ || progress.unit != unit_ || progress.done < done_) {
    stage_ = progress.stage;
    unit_ = progress.unit;
    first_ = progress.done;
    stage_start_ = now;
  }
  done_ = progress.done;
  total_ = progress.total;
}

std::string ProgressMeter::describe(Clock::time_point now, bool with_bar) const {
  const double elapsed = std::chrono::duration<double>(now - stage_start_).count();
  if (stage_.empty()) return "working for " + duration(elapsed);
  const double rate = elapsed > 0 ? static_cast<double>(done_ - first_) / elapsed : 0;
  const auto done = static_cast<double>(done_);
  const auto total = static_cast<double>(std::max(total_, done_));
  std::string line = stage_ + " ";
  if (total_ == 0) {
    line += fmt::format("{} in {}", amount(done, unit_), duration(elapsed));
  } else if (with_bar) {
    const auto filled = static_cast<std::size_t>(kBarWidth * done / total);
    line += fmt::format("[{:<{}}] {:3.0f}%", std::string(filled, '#'), kBarWidth, 100 * done / total);
  } else {
    line += fmt::format("{:.0f}%", 100 * done / total);
  }
  if (rate > 0) line += fmt::format("  {}/s", amount(rate, unit_));
  if (rate > 0 && total_ > 0) line += fmt::format("  {} left", duration((total - done) / rate));
  return line;
}

}  // namespace tvgraph::core
