#include "storage/db/async_reads.h"

#include <linux/aio_abi.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <chrono>
#include <exception>
#include <optional>
#include <thread>
#include <utility>

namespace tvgraph {
namespace {

// A thread that sleeps is often woken on the core where another is at work, above all in a virtual machine, and the two
// then take turns. So it polls for about as long as a quick disk takes.
constexpr std::chrono::milliseconds kMostPolling{2};

std::optional<io_event> next_event(aio_context_t context, bool wait) {
  io_event event{};
  timespec no_time{};
  const long events = ::syscall(SYS_io_getevents, context, 1L, 1L, &event, wait ? nullptr : &no_time);
  if (events < 0 && errno != EINTR)
    std::terminate();  // the kernel may yet write to the buffers, so nothing can safely go on
  return events == 1 ? std::optional(event) : std::nullopt;
}

}  // namespace

AsyncReads::AsyncReads() {
  constexpr long kMostPending = 256;
  if (::syscall(SYS_io_setup, kMostPending, &context_) != 0) context_ = 0;
}

AsyncReads::~AsyncReads() {
  if (context_ != 0) ::syscall(SYS_io_destroy, context_);
}

void AsyncReads::start(Request& request, int descriptor, std::uint64_t offset, std::span<char> into) {
  iocb read{};
  read.aio_data = reinterpret_cast<std::uintptr_t>(&request);
  read.aio_lio_opcode = IOCB_CMD_PREAD;
  read.aio_fildes = descriptor;
  read.aio_buf = reinterpret_cast<std::uintptr_t>(into.data());
  read.aio_nbytes = into.size();
  read.aio_offset = static_cast<std::int64_t>(offset);
  iocb* reads = &read;
  const auto set_pending = [&](bool pending) {
    const std::lock_guard lock(mutex_);
    request.pending_ = pending;
  };
  request.bytes_ = 0;
  set_pending(true);
  if (!available() || ::syscall(SYS_io_submit, context_, 1L, &reads) != 1) set_pending(false);
}

// One thread at a time collects what has finished, for all of them.
std::size_t AsyncReads::finish(Request& request) {
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  while (request.pending_) {
    const bool wait = std::chrono::steady_clock::now() - start > kMostPolling;
    if (collecting_ && wait) {
      collected_.wait(lock);
      continue;
    }
    const bool collects = !std::exchange(collecting_, true);
    lock.unlock();
    const std::optional<io_event> event = collects ? next_event(context_, wait) : std::nullopt;
    if (!event) std::this_thread::yield();
    lock.lock();
    if (!collects) continue;
    collecting_ = false;
    if (event) {
      Request& finished = *std::bit_cast<Request*>(static_cast<std::uintptr_t>(event->data));
      finished.bytes_ = static_cast<std::size_t>(std::max<std::int64_t>(event->res, 0));
      finished.pending_ = false;
    }
    collected_.notify_all();
  }
  return request.bytes_;
}

}  // namespace tvgraph
