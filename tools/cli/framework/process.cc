#include "tools/cli/framework/process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <new>

#include "plugin/core/output_file.h"
#include "tools/cli/framework/command.h"
#include "tools/cli/framework/flags.h"
#include "tvgraph/error.h"

namespace tvgraph::cli {
namespace {

std::atomic<std::int64_t> interrupted_at = 0;  // milliseconds on the monotonic clock

// The first signal asks the job to stop, and a later one ends the process. One that comes at once is the same request:
// `timeout` and `sudo` can deliver it twice. So is any hangup, which both a terminal and its shell send.
void on_interrupt(int signal) {
  constexpr std::int64_t kSameRequest = 500;
  timespec time{};
  ::clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  if (interrupted_at.compare_exchange_strong(first, now) || now - first < kSameRequest || signal == SIGHUP) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void handle_signals() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;  // with no SA_RESTART, so that a wait on a pipe ends
  ::sigaction(SIGINT, &action, nullptr);
  ::sigaction(SIGTERM, &action, nullptr);
  struct sigaction hangup {};
  ::sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) ::sigaction(SIGHUP, &action, nullptr);  // nohup has it ignored
  // A closed pipe and a file too large then come as errors, after which temporary files are still removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

// Blocks of the store are under 2 MiB and are recycled, while anything larger goes back to the system when it is freed.
// Left alone, glibc raises both thresholds to 32 MiB or more as it runs, for each thread.
void bound_allocator_slack() {
#ifdef M_MMAP_THRESHOLD
  ::mallopt(M_MMAP_THRESHOLD, 2 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 4 << 20);
  ::mallopt(M_ARENA_MAX, 2);
#endif
}

// A closed standard stream would lend its number to a file of the store, and messages would be written into that.
// Each is opened the wrong way round, so that using it still fails.
void hold_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(descriptor, F_GETFD) < 0) ::open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

// A reader holds every file of a store open.
void allow_most_descriptors() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
}

int fail(std::string message, int status) {
  std::replace(message.begin(), message.end(), '\n', ' ');
  print_aside(fmt::format("tvgraph: {}\n", message));
  return status;
}

}  // namespace

bool interrupted() { return interrupted_at != 0; }

void print(std::string_view text) {
  InterruptWatch watch;
  core::OutputFile("-", &watch).write(text);
}

void print_line(std::string_view text) { print(std::string(text) + '\n'); }

void print_aside(std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(STDERR_FILENO, text.data(), text.size());
    if (count < 0 && (errno != EINTR || interrupted())) return;
    if (count > 0) text.remove_prefix(count);
  }
}

int run_process(const std::function<int()>& body) {
  hold_standard_descriptors();
  handle_signals();
  bound_allocator_slack();
  allow_most_descriptors();
  try {
    return body();
  } catch (const core::ClosedOutput&) {
    return interrupted() ? kExitInterrupted : 0;
  } catch (const Interrupted& error) {
    return fail(error.what(), kExitInterrupted);
  } catch (const UsageError& error) {
    return fail(error.message().text(as_flag), kExitUsage);
  } catch (const Error& error) {
    return fail(error.message().text(as_flag), kExitFailure);
  } catch (const std::bad_alloc&) {
    return fail(core::out_of_memory().text(as_flag), kExitFailure);
  } catch (const std::exception& error) {
    return fail(error.what(), kExitFailure);
  }
}

}  // namespace tvgraph::cli
