#include "storage/base/paged_file.h"

#include <algorithm>
#include <bit>

#include "storage/base/bytes.h"

namespace tvgraph {

PagedFile::PagedFile(std::uint64_t bytes, std::size_t memory, std::string temp_dir)
    : slots_(std::min(std::bit_ceil(divide_up(bytes, kPageBytes)),
                      std::bit_floor(memory / (kPageBytes + sizeof(Slot)) + 1))),
      pages_(slots_.size() * kPageBytes),
      spill_(std::move(temp_dir)) {
  for (std::size_t i = 0; i < slots_.size(); ++i) slots_[i].page = i;
}

void PagedFile::turn_to(std::uint64_t page, std::size_t index) {
  char* const held = pages_.data() + index * kPageBytes;
  if (slots_[index].changed) spill_.write_at(slots_[index].page * kPageBytes, held, kPageBytes);
  slots_[index] = {page};
  if (page * kPageBytes < spill_.size()) {
    spill_.read(page * kPageBytes, held, kPageBytes);  // a hole reads as zeros
  } else {
    std::memset(held, 0, kPageBytes);
  }
}

void PagedFile::read(std::uint64_t offset, void* data, std::size_t bytes) {
  for (std::size_t done = 0, step = 0; done < bytes; done += step) {
    step = std::min(bytes - done, kPageBytes - (offset + done) % kPageBytes);
    std::memcpy(static_cast<char*>(data) + done, at(offset + done, false), step);
  }
}

void PagedFile::write(std::uint64_t offset, const void* data, std::size_t bytes) {
  for (std::size_t done = 0, step = 0; done < bytes; done += step) {
    step = std::min(bytes - done, kPageBytes - (offset + done) % kPageBytes);
    std::memcpy(at(offset + done, true), static_cast<const char*>(data) + done, step);
  }
}

}  // namespace tvgraph
