#include "algorithms/engine/grace.h"

#include "tvgraph/error.h"

namespace tvgraph {
namespace {

constexpr std::chrono::milliseconds kGrace(1000);
constexpr std::chrono::milliseconds kBetweenPolls(100);

}  // namespace

bool Grace::cancelled() {
  const std::lock_guard lock(mutex_);
  asked_ = Clock::now();
  if (!since_ && context_.cancelled()) since_ = asked_;
  return since_.has_value();
}

void Grace::check() {
  if (!limited_ || Clock::now() - asked_.load() < kBetweenPolls || !cancelled()) return;
  const std::lock_guard lock(mutex_);
  if (Clock::now() - since_.value() < kGrace) return;
  asked_ = Clock::time_point();  // so that the other threads stop at their next check
  throw Interrupted();
}

}  // namespace tvgraph
