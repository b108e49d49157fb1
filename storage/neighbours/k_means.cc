#include "storage/neighbours/k_means.h"

#include <algorithm>

#include "storage/base/bytes.h"

namespace tvgraph::neighbours {

std::vector<std::uint32_t> nearest_centres(const VectorBlock& centres, const Vectors& vectors, const Context& context) {
  constexpr std::size_t kOfATask = 256;
  std::vector<std::uint32_t> nearest(vectors.size());
  context.parallel_for(divide_up(vectors.size(), kOfATask), [&](std::size_t task) {
    context.throw_if_cancelled();
    centres.compare(vectors, places_between(task * kOfATask, std::min(vectors.size(), (task + 1) * kOfATask)),
                    [&](std::uint32_t i, std::span<const float> distances, float least) {
                      nearest[i] = static_cast<std::uint32_t>(std::ranges::find(distances, least) - distances.begin());
                    });
  });
  return nearest;
}

Vectors k_means(const Vectors& vectors, std::size_t count, const Context& context) {
  constexpr int kRounds = 8;
  count = std::min(count, vectors.size());
  Vectors centres{vectors.length, std::vector<float>(count * vectors.length)};
  for (std::size_t i = 0; i < count; ++i) std::ranges::copy(vectors[i * vectors.size() / count], centres[i].begin());
  for (int round = 0; round < kRounds; ++round) {
    const std::vector<std::uint32_t> nearest = nearest_centres(VectorBlock(centres), vectors, context);
    std::vector<float> sizes(count);
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      const std::span<float> centre = centres[nearest[i]];
      const Vector vector = vectors[i];
      const float step = 1 / ++sizes[nearest[i]];
      for (std::size_t j = 0; j < centre.size(); ++j) centre[j] += step * (vector[j] - centre[j]);
    }
  }
  return centres;
}

}  // namespace tvgraph::neighbours
