#pragma once

#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace tvgraph::postgres {

struct Notice {
  bool warning = false;
  std::string message;
  std::string hint;
};

// The thread on which a call uses tvgraph. It starts with every signal blocked, and so do the threads that it starts.
// What it needs of PostgreSQL it hands to the backend's thread as an errand. That thread is thus free to act on
// interrupts, and no error of PostgreSQL's can jump over a frame of the library.
class Worker {
 public:
  using Errand = std::function<void()>;

  // ---- For the backend's thread

  struct Mail {
    std::vector<Notice> notices;
    Errand errand;       // if there is one, run it and call errand_done()
    bool ended = false;  // the job has; call join()
  };

  explicit Worker(std::function<void(Worker&)> job);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { stop(); }

  Mail receive(std::chrono::milliseconds patience);
  void errand_done();
  // Throws what the job threw.
  void join();
  // Cancels the job, and waits until it has cleaned up. An errand under way must never be resumed.
  void stop() noexcept;

  // ---- For the job. It has one errand at a time, so each waits for the one before.

  void begin(Errand errand);
  // Waits for that errand. Throws Error if the job was stopped meanwhile.
  void finish();
  // The same for a job that is failing anyway, and must not free what the errand uses.
  void settle() noexcept;
  void ask(Errand errand);

  // These two are for any thread.
  void tell(Notice notice);
  bool stopped() const;

 private:
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Mail mail_;
  bool errand_open_ = false;
  bool stopped_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace tvgraph::postgres
