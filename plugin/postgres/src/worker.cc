#include "plugin/postgres/src/worker.h"

#include <pthread.h>

#include <csignal>
#include <utility>

#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

// A new thread inherits the mask of the one that starts it.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before_);
  }
  SignalsBlocked(const SignalsBlocked&) = delete;
  SignalsBlocked& operator=(const SignalsBlocked&) = delete;
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

}  // namespace

Worker::Worker(std::function<void(Worker&)> job) {
  const SignalsBlocked blocked;
  thread_ = std::thread([this, job = std::move(job)] {
    try {
      job(*this);
    } catch (...) {
      failure_ = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    mail_.ended = true;
    changed_.notify_all();
  });
}

Worker::Mail Worker::receive(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, patience, [&] { return mail_.ended || mail_.errand || !mail_.notices.empty(); });
  return std::exchange(mail_, {});
}

void Worker::errand_done() {
  const std::lock_guard lock(mutex_);
  errand_open_ = false;
  changed_.notify_all();
}

void Worker::join() {
  thread_.join();
  if (failure_) std::rethrow_exception(failure_);
}

void Worker::stop() noexcept {
  {
    const std::lock_guard lock(mutex_);
    stopped_ = true;
    changed_.notify_all();
  }
  if (thread_.joinable()) thread_.join();
}

void Worker::begin(Errand errand) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !errand_open_ || stopped_; });
  mail_.errand = std::move(errand);
  errand_open_ = true;
  changed_.notify_all();
}

void Worker::settle() noexcept {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !errand_open_ || stopped_; });
}

void Worker::finish() {
  settle();
  if (stopped()) throw Error(sqlstate::kQueryCanceled, "the call was cancelled", "");
}

void Worker::ask(Errand errand) {
  begin(std::move(errand));
  finish();
}

void Worker::tell(Notice notice) {
  const std::lock_guard lock(mutex_);
  mail_.notices.push_back(std::move(notice));
  changed_.notify_all();
}

bool Worker::stopped() const {
  const std::lock_guard lock(mutex_);
  return stopped_;
}

}  // namespace tvgraph::postgres
