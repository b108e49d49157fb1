#include "tools/cli/framework/terminal.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "plugin/core/output_file.h"
#include "storage/base/text.h"
#include "tools/cli/framework/process.h"

namespace tvgraph::cli {
namespace {

constexpr std::string_view kEraseLine = "\r\x1b[K";
constexpr auto kRedraw = std::chrono::milliseconds(100);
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

std::size_t screen_width() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool can_redraw() {
  const char* kind = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

}  // namespace

Terminal::Terminal(bool silent) : silent_(silent), interactive_(!silent && can_redraw()) {}

Terminal::~Terminal() { clear(); }

void Terminal::progress(const Progress& progress) {
  if (!interactive_) return;
  const Clock::time_point now = Clock::now();
  if (progress.stage != stage_ || progress.done < stage_first_) {
    stage_ = progress.stage;
    stage_first_ = progress.done;
    stage_start_ = now;
  }
  if (now - last_drawn_ < kRedraw) return;
  last_drawn_ = now;

  const double elapsed = std::chrono::duration<double>(now - stage_start_).count();
  const double rate = elapsed > 0 ? static_cast<double>(progress.done - stage_first_) / elapsed : 0;
  const auto done = static_cast<double>(progress.done);
  const auto total = static_cast<double>(std::max(progress.total, progress.done));
  std::string line = stage_ + " ";
  if (progress.total > 0) {
    const auto filled = static_cast<std::size_t>(kBarWidth * done / total);
    line += fmt::format("[{:<{}}] {:3.0f}%", std::string(filled, '#'), kBarWidth, 100 * done / total);
  } else {
    line += fmt::format("{} in {}", amount(done, progress.unit), duration(elapsed));
  }
  if (rate > 0) line += fmt::format("  {}/s", amount(rate, progress.unit));
  if (rate > 0 && progress.total > 0) line += fmt::format("  {} left", duration((total - done) / rate));
  print_aside(fmt::format("{}{}", kEraseLine, line.substr(0, screen_width() - 1)));
  drawn_ = true;
}

void Terminal::note(std::string_view message) {
  if (silent_) return;
  clear();
  print_aside(fmt::format("tvgraph: {}\n", message));
}

void Terminal::warn(std::string_view message) { note(fmt::format("warning: {}", message)); }

bool Terminal::cancelled() { return interrupted(); }

void Terminal::clear() {
  if (drawn_) print_aside(kEraseLine);
  drawn_ = false;
}

}  // namespace tvgraph::cli
