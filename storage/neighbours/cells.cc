#include "storage/neighbours/cells.h"

#include <algorithm>
#include <numeric>

#include "storage/base/bytes.h"
#include "storage/neighbours/k_means.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph::neighbours {
namespace {

constexpr std::size_t kSampleBytes = 16 * kMiB;
constexpr std::size_t kMostSampledPerCell = 256;
constexpr std::size_t kLeastSampledPerCell = 4;

}  // namespace

Cells::Cells(const VectorFile& file, std::size_t usual_rows, const Context& context)
    : centres_(file.length()), rows_(context.temp_dir()) {
  const std::size_t most_sampled = kSampleBytes / sizeof(float) / file.length();
  const std::size_t count =
      std::min<std::size_t>(divide_up(file.size(), usual_rows), most_sampled / kLeastSampledPerCell);
  centres_ =
      VectorBlock(k_means(file.read(file.sample(std::min(most_sampled, count * kMostSampledPerCell))), count, context));
  starts_.resize(count + 1);
  NumberSorter<std::uint64_t> by_cell(context, context.workspace() / 3);  // the cell, then the row
  file.scan([&](std::span<const Node> rows, const Vectors& vectors) {
    const std::vector<std::uint32_t> cells = nearest_centres(centres_, vectors, context);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      by_cell.add(std::uint64_t{cells[i]} << 32 | rows[i]);
      ++starts_[cells[i] + 1];
    }
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  by_cell.drain([&](std::span<const std::uint64_t> keys) {
    for (const std::uint64_t key : keys) rows_.put(static_cast<Node>(key));
  });
}

std::vector<Node> Cells::rows(std::uint64_t first, std::size_t count) const {
  std::vector<Node> some(count);
  rows_.read(first * sizeof(Node), some.data(), count * sizeof(Node));
  return some;
}

}  // namespace tvgraph::neighbours
