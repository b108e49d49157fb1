// The rows that are gathered are held a window at a time. Each term is rounded to a multiple of 2^-40, so that the sums
// are exact, and the windows' order of adding leaves no trace.
#include "algorithms/relations/walk_mean.h"

#include "storage/base/buffer.h"

namespace tvgraph {
namespace {

constexpr float kLargest = 1000;
constexpr double kRounder = 0x1.8p12;
constexpr std::size_t kSumsBytes = 2 * kMiB;

struct Window {
  Node first;
  std::size_t nodes;
  std::span<const float> values;
};

void add_window(EventReader& events, std::size_t to, const Window& window, Node first, std::size_t columns,
                std::span<double> sums) {
  const std::uint64_t end = first + sums.size() / columns;
  for (Node node = events.seek(first); node < end; node = events.seek(node + 1)) {
    Event event;
    double total = 0;
    for (events.seek(node); events.next(event);) total += event.node_at(to) != kNoNode ? event.weight : 0;
    double* const sum = &sums[(node - first) * columns];
    for (events.seek(node); events.next(event);) {
      const Node place = event.node_at(to) - window.first;
      if (place >= window.nodes) continue;
      const double share = event.weight / total;
      const float* const row = &window.values[place * columns];
      for (std::size_t k = 0; k < columns; ++k) sum[k] += (share * row[k] + kRounder) - kRounder;
    }
  }
}

}  // namespace

NodeRows WalkGather::mean(Hop hop, const NodeRows& rows) const {
  const std::size_t columns = rows.columns;
  const std::size_t most = std::clamp<std::uint64_t>(memory / 4 * 3 / sizeof(float) / columns, 1, nodes);
  const Buffer<float> held(most * columns);
  const std::size_t at_once = std::max<std::size_t>(kSumsBytes / sizeof(double) / columns, 1);
  std::vector<double> sums;
  std::vector<float> means;
  Spill so_far(context.temp_dir());
  for (std::uint64_t start = 0; start < nodes; start += most) {
    const std::span<float> values = held.first(std::min<std::uint64_t>(most, nodes - start) * columns);
    rows.values.read(start * columns * sizeof(float), values.data(), values.size_bytes());
    for (float& value : values) value = std::clamp(value, -kLargest, kLargest);
    const Window window{static_cast<Node>(start), values.size() / columns, values};
    Spill next(context.temp_dir());
    for (std::uint64_t first = 0; first < nodes; first += at_once) {
      poll();
      const std::size_t count = std::min<std::uint64_t>(at_once, nodes - first);
      sums.assign(count * columns, 0);
      if (start > 0) so_far.read(first * columns * sizeof(double), sums.data(), sums.size() * sizeof(double));
      const std::size_t of_a_task = divide_up(count, 4 * std::size_t{context.threads()});
      context.parallel_for(divide_up(count, of_a_task), [&](std::size_t task) {
        EventReader events(database, relations, hop.walk);
        const std::size_t begin = task * of_a_task;
        add_window(events, hop.to, window, static_cast<Node>(first + begin), columns,
                   std::span(sums).subspan(begin * columns, std::min(of_a_task, count - begin) * columns));
      });
      if (start + most < nodes) {
        next.append(sums.data(), sums.size() * sizeof(double));
        continue;
      }
      means.resize(sums.size());
      std::ranges::transform(sums, means.begin(), [](double sum) { return static_cast<float>(sum); });
      next.append(means.data(), means.size() * sizeof(float));
    }
    so_far = std::move(next);
  }
  return {std::move(so_far), columns};
}

}  // namespace tvgraph
