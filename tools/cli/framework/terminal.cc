#include "tools/cli/framework/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "tools/cli/framework/flags.h"

namespace tvgraph::cli {
namespace {

constexpr const char* kEraseLine = "\r\x1b[K";
constexpr auto kRedraw = std::chrono::milliseconds(100);

std::size_t screen_width() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool can_redraw() {
  const char* kind = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

}  // namespace

Terminal::Terminal(const Manner& manner) : manner_(manner), drawing_(!manner.silent && can_redraw()) {
  if (manner.silent || drawing_) return;
  // The thread takes no signal, since one must end the main thread's wait on a pipe.
  sigset_t all;
  sigset_t before;
  ::sigfillset(&all);
  ::pthread_sigmask(SIG_SETMASK, &all, &before);
  try {
    line_printer_ = std::thread(&Terminal::print_lines, this);
  } catch (const std::system_error&) {
    print_aside("tvgraph: there will be no progress lines, as no thread could be started\n");
  }
  ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

Terminal::~Terminal() {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
    erase();
  }
  ending_.notify_one();
  if (line_printer_.joinable()) line_printer_.join();
}

void Terminal::progress(const Progress& progress) {
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  meter_.update(progress, now);
  if (!drawing_ || now - last_drawn_ < kRedraw) return;
  last_drawn_ = now;
  print_aside(kEraseLine + meter_.describe(now, /*with_bar=*/true).substr(0, screen_width() - 1));
  drawn_ = true;
}

void Terminal::hear(Severity severity, const Message& message) {
  if (manner_.silent || (severity == Severity::kDetail && !manner_.verbose)) return;
  const std::lock_guard lock(mutex_);
  erase();
  print_aside((severity == Severity::kWarning ? "tvgraph: warning: " : "tvgraph: ") + message.text(as_flag) + '\n');
}

void Terminal::clear() {
  const std::lock_guard lock(mutex_);
  erase();
}

void Terminal::stop_drawing() {
  const std::lock_guard lock(mutex_);
  erase();
  drawing_ = false;
}

void Terminal::print_lines() {
  std::unique_lock lock(mutex_);
  while (!ending_.wait_for(lock, manner_.between_lines, [&] { return ended_; }))
    print_aside("tvgraph: " + meter_.describe(Clock::now(), /*with_bar=*/false) + '\n');
}

void Terminal::erase() {
  if (drawn_) print_aside(kEraseLine);
  drawn_ = false;
}

}  // namespace tvgraph::cli
