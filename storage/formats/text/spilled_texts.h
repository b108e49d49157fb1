#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "storage/base/spill.h"

namespace tvgraph::formats {

// A list of texts of any size, on disk.
class SpilledTexts {
 public:
  explicit SpilledTexts(const std::string& directory) : texts_(directory), ends_(directory) {
    ends_.put(texts_.size());
  }

  std::uint64_t size() const { return ends_.size() / sizeof(std::uint64_t) - 1; }
  void push_back(std::string_view text) {
    texts_.append(text.data(), text.size());
    ends_.put(texts_.size());
  }
  std::string operator[](std::uint64_t index) const {
    std::array<std::uint64_t, 2> range = {};
    ends_.read(index * sizeof(std::uint64_t), range.data(), sizeof range);
    std::string text(range[1] - range[0], '\0');
    texts_.read(range[0], text.data(), text.size());
    return text;
  }

 private:
  Spill texts_;
  Spill ends_;
};

}  // namespace tvgraph::formats
