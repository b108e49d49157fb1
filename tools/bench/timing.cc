#include "tools/bench/timing.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <limits>
#include <numeric>

#include "algorithms/learn.h"
#include "storage/base/buffer.h"
#include "storage/base/text.h"
#include "tools/bench/graphs.h"
#include "tvgraph/error.h"

namespace tvgraph::bench {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_between(Clock::time_point start, Clock::time_point end) {
  return std::chrono::duration<double>(end - start).count();
}

// Times the iterations as they are reported, and stops the run when it has enough.
class Stopwatch : public Monitor {
 public:
  explicit Stopwatch(const Database& database) : database_(database) {}

  void progress(const Progress& progress) override {
    if (progress.stage != "learning") return;
    const Clock::time_point now = Clock::now();
    const std::uint64_t read = database_.bytes_read();
    if (progress.done > 2) {
      laps_.push_back(seconds_between(last_, now));
      bytes_read_ = read - last_read_;
    }
    last_ = now;
    last_read_ = read;
  }
  bool cancelled() override {
    return laps_.size() >= 31 || (laps_.size() >= 5 && std::accumulate(laps_.begin(), laps_.end(), 0.0) > 0.5);
  }

  Iteration result() const { return {median(laps_), bytes_read_}; }

 private:
  const Database& database_;
  Clock::time_point last_;
  std::uint64_t last_read_ = 0;
  std::uint64_t bytes_read_ = 0;
  std::vector<double> laps_;
};

}  // namespace

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values.at(values.size() / 2);
}

double median_seconds(int repeats, const std::function<void()>& work) {
  std::vector<double> times;
  for (int i = 0; i < repeats; ++i) {
    const Clock::time_point start = Clock::now();
    work();
    times.push_back(seconds_between(start, Clock::now()));
  }
  return median(times);
}

Iteration time_iteration(Store& store, Method method, std::size_t columns, const Context::Limits& limits) {
  Stopwatch stopwatch(store.database());
  learn(store, *make_seeds(store, columns),
        {.method = method, .checkpoint_seconds = std::numeric_limits<double>::infinity()}, Context(limits, &stopwatch));
  return stopwatch.result();
}

double memory_bandwidth(unsigned threads) {
  const Context context({.threads = threads});
  const Buffer<char> from(512 * kMiB);
  const Buffer<char> to(from.size());
  std::memset(from.data(), 1, from.bytes());
  const std::size_t share = from.bytes() / threads;
  const auto copy_share = [&](std::size_t i) { std::memcpy(to.data() + i * share, from.data() + i * share, share); };
  return 2 * static_cast<double>(from.bytes()) / median_seconds(9, [&] { context.parallel_for(threads, copy_share); });
}

double direct_read_rate(const Store& store, unsigned threads) {
  const Context context({.threads = threads});
  std::atomic<std::uint64_t> bytes = 0;
  const auto read_file = [&](const std::string& path) {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_DIRECT | O_CLOEXEC);
    if (descriptor < 0) throw StoreError(path + ": cannot be read directly: " + describe_errno(errno));
    std::atomic<off_t> next = 0;
    context.parallel_for(threads, [&](std::size_t /*thread*/) {
      const Buffer<char> buffer(2 * kMiB);  // large enough to be mapped, and so aligned to a page
      for (ssize_t count = 0; (count = ::pread(descriptor, buffer.data(), kMiB, next.fetch_add(kMiB))) > 0;) {
        bytes += count;
      }
    });
    ::close(descriptor);
  };
  const double seconds = median_seconds(1, [&] {
    for (const auto& file : std::filesystem::directory_iterator(store.path())) {
      if (file.path().extension() == ".sst" && file.file_size() >= store.graph().adjacency_bytes / 8) {
        read_file(file.path());
      }
    }
  });
  return static_cast<double>(bytes) / seconds;
}

}  // namespace tvgraph::bench
