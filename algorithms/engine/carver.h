#pragma once

#include <utility>

#include "algorithms/engine/state.h"

namespace tvgraph {

// Hands out parts of a buffer, each on a cache line. Without a buffer it only measures.
class Carver {
 public:
  explicit Carver(char* buffer = nullptr) : buffer_(buffer) {}

  Strided take(std::size_t rows, std::size_t row_bytes) {
    const std::size_t start = std::exchange(used_, used_ + divide_up(rows * row_bytes, 64) * 64);
    return {buffer_ == nullptr ? nullptr : buffer_ + start, row_bytes};
  }
  std::size_t used() const { return used_; }

 private:
  char* buffer_;
  std::size_t used_ = 0;
};

}  // namespace tvgraph
