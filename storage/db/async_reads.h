#pragma once

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>

namespace tvgraph {

// Direct reads that the kernel carries out while their thread computes. Unlike threads that read ahead, they need no
// core to keep the disk busy. This is Linux's older interface, since containers often forbid io_uring.
class AsyncReads {
 public:
  // It must stay where it is from start() to finish().
  class Request {
    friend AsyncReads;
    bool pending_ = false;
    std::size_t bytes_ = 0;
  };

  AsyncReads();
  AsyncReads(const AsyncReads&) = delete;
  AsyncReads& operator=(const AsyncReads&) = delete;
  ~AsyncReads();

  // False when the system forbids them.
  bool available() const { return context_ != 0; }

  // The offset and the buffer are whole pages. The descriptor may be closed at once.
  void start(Request& request, int descriptor, std::uint64_t offset, std::span<char> into);
  // Waits, and returns how many bytes came: none when the read failed, or the system would not start it.
  std::size_t finish(Request& request);

 private:
  unsigned long context_ = 0;
  std::mutex mutex_;  // for the rest, and for every pending request
  std::condition_variable collected_;
  bool collecting_ = false;
};

}  // namespace tvgraph
