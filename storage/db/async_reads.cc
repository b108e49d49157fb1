#include "storage/db/async_reads.h"

#include <linux/aio_abi.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <exception>

namespace tvgraph {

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
  request.bytes_ = 0;
  request.pending_ = true;
  if (context_ == 0 || ::syscall(SYS_io_submit, context_, 1L, &reads) != 1) request.pending_ = false;
}

// One thread at a time collects what has finished, for all of them.
std::size_t AsyncReads::finish(Request& request) {
  while (request.pending_) {
    const std::lock_guard lock(collecting_);
    if (!request.pending_) break;
    io_event event{};
    if (::syscall(SYS_io_getevents, context_, 1L, 1L, &event, nullptr) != 1) {
      if (errno == EINTR) continue;
      std::terminate();  // the kernel may yet write to the buffer, so nothing can safely go on
    }
    Request& finished = *std::bit_cast<Request*>(static_cast<std::uintptr_t>(event.data));
    finished.bytes_ = static_cast<std::size_t>(std::max<std::int64_t>(event.res, 0));
    finished.pending_ = false;
  }
  return request.bytes_;
}

}  // namespace tvgraph
