#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "storage/base/buffer.h"
#include "storage/base/spill.h"

namespace tvgraph {

// Bytes to read and write in any order, zero at first. Those that do not fit in `memory` go to a spill. For one thread.
class PagedFile {
 public:
  PagedFile(std::uint64_t bytes, std::size_t memory, std::string temp_dir);

  void read(std::uint64_t offset, void* data, std::size_t bytes);
  void write(std::uint64_t offset, const void* data, std::size_t bytes);

  // Valid until the next call. It runs to the end of a page.
  char* at(std::uint64_t offset, bool to_change) {
    const std::uint64_t page = offset / kPageBytes;
    const std::size_t index = page & (slots_.size() - 1);
    if (slots_[index].page != page) turn_to(page, index);
    slots_[index].changed |= to_change;
    return pages_.data() + index * kPageBytes + offset % kPageBytes;
  }

  static constexpr std::size_t kPageBytes = 1024;  // small, since a miss is seldom followed by its neighbours

 private:
  struct Slot {
    std::uint64_t page = 0;
    bool changed = false;
  };

  void turn_to(std::uint64_t page, std::size_t index);

  std::vector<Slot> slots_;  // a power of two of them
  Buffer<char> pages_;
  Spill spill_;
};

// The same as an array.
template <class T>
class PagedArray {
  static_assert(PagedFile::kPageBytes % sizeof(T) == 0);

 public:
  PagedArray(std::uint64_t size, std::size_t memory, std::string temp_dir)
      : file_(size * sizeof(T), memory, std::move(temp_dir)) {}

  T get(std::uint64_t index) {
    T value;
    std::memcpy(&value, file_.at(index * sizeof(T), false), sizeof(T));
    return value;
  }
  void set(std::uint64_t index, const T& value) { std::memcpy(file_.at(index * sizeof(T), true), &value, sizeof(T)); }

 private:
  PagedFile file_;
};

}  // namespace tvgraph
