#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

namespace tvgraph::host {

// One share for a whole call that ingests, learns and returns rows. It never falls. Most stages do not know their
// length, so each report of theirs takes a part of what is left.
class OverallProgress {
 public:
  double update(std::string_view stage, std::string_view unit, std::uint64_t done, std::uint64_t total) {
    constexpr double kIngested = 0.4;
    constexpr double kLearned = 0.9;
    constexpr double kStep = 0.005;
    const bool learning = stage == "learning";
    const bool returning = stage == "writing" && unit == "rows";
    const double from = returning ? kLearned : (learning ? kIngested : 0);
    const double to = returning ? 1 : (learning ? kLearned : kIngested);
    const double start = std::max(share_, from);
    const double next = total > 0 && (learning || returning)
                            ? from + (to - from) * static_cast<double>(done) / static_cast<double>(total)
                            : start + kStep * (to - start);
    return share_ = std::clamp(next, share_, std::max(share_, to));
  }

 private:
  double share_ = 0;
};

}  // namespace tvgraph::host
