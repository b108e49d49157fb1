#pragma once

#include <cstdint>
#include <optional>
#include <vector>

// Edges whose weights are distances.
namespace tvgraph {

// The median of the positive distances, to within a sixteenth, whatever their order.
class MedianDistance {
 public:
  void add(double distance);
  std::optional<double> value() const;

 private:
  std::vector<std::uint64_t> counts_;  // by the leading bits
  std::uint64_t total_ = 0;
};

// 1 at no distance and 1/2 at `scale`. It falls slowly, so that a remote node still hears its nearest neighbour.
inline double similarity_of(double distance, double scale) {
  const double relative = distance / scale;
  return 1 / (1 + relative * relative);
}

}  // namespace tvgraph
