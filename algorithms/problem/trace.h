#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "storage/store/catalog.h"

namespace tvgraph {

// How a run converged, for the report. It keeps every early iteration, then ever fewer, and always the latest: under
// 300 points for a million iterations. A resumed run replays the totals of its passes, so its trace comes out the same.
class Trace {
 public:
  // Starts the curve of `quantity`, in place of any earlier one. Its iterations count from `now`.
  void begin(std::string_view quantity, std::uint64_t now);
  // Whether a point at `now` would be kept, for a quantity that takes work to measure.
  bool wants(std::uint64_t now) const { return now - origin_ >= next_; }
  // Adds to the curve begun last. Either all its points have a lower bound, or none.
  void add(std::uint64_t now, double value, std::optional<double> bound = std::nullopt);
  void clear() { curves_.clear(); }

  const std::vector<Curve>& curves() const { return curves_; }

 private:
  std::vector<Curve> curves_;
  std::uint64_t origin_ = 0;
  std::uint64_t next_ = 0;        // the first iteration that is worth a point
  bool last_is_passing_ = false;  // the last point is there only for being the latest
};

}  // namespace tvgraph
