#include "storage/neighbours/cells.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "storage/base/bytes.h"
#include "storage/neighbours/shard.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph::neighbours {
namespace {

constexpr std::size_t kMostCellsOfARow = 8;
constexpr double kLostAtBorders = 0.01;  // of the probes' neighbours
constexpr double kFill = 0.6;            // of a shard, by the mean cell
constexpr std::size_t kSampleBytes = 16 * kMiB;
constexpr std::size_t kMostSampledPerCell = 256;
constexpr std::size_t kLeastSampledPerCell = 4;
constexpr int kRounds = 10;

std::vector<Neighbour> nearest_centres(const Vectors& centres, Vector vector, std::size_t count) {
  std::vector<Neighbour> nearest;
  for (std::uint32_t cell = 0; cell < centres.size(); ++cell)
    offer({squared_distance(vector, centres[cell]), cell}, count, nearest);
  return nearest;
}

// Lloyd's algorithm on a sample.
Vectors find_centres(const VectorFile& file, const Context& context) {
  const std::size_t most_sampled = kSampleBytes / sizeof(float) / file.length();
  const auto wanted = static_cast<std::size_t>(
      std::ceil(static_cast<double>(file.size()) / (kFill * static_cast<double>(Shard::most_rows(file.length())))));
  const std::size_t count = std::min(wanted, most_sampled / kLeastSampledPerCell);
  const Vectors sample = file.read(file.sample(std::min(most_sampled, count * kMostSampledPerCell)));
  Vectors centres = file.read(file.sample(count));
  std::vector<std::uint32_t> cell_of(sample.size());
  for (int round = 0; round < kRounds; ++round) {
    context.throw_if_cancelled();
    context.parallel_for(sample.size(),
                         [&](std::size_t i) { cell_of[i] = nearest_centres(centres, sample[i], 1)[0].row; });
    std::vector<float> sizes(count);
    for (std::size_t i = 0; i < sample.size(); ++i) {
      const std::span<float> centre = centres[cell_of[i]];
      const float step = 1 / ++sizes[cell_of[i]];
      for (std::size_t j = 0; j < centre.size(); ++j) centre[j] += step * (sample[i][j] - centre[j]);
    }
  }
  return centres;
}

struct Border {
  std::uint32_t cell;
  float distance;  // over that to the row's own centre
};

// Of the nearest cells; the first is the row's own.
std::vector<Border> borders_of(const Vectors& centres, Vector vector) {
  const std::vector<Neighbour> nearest = nearest_centres(centres, vector, kMostCellsOfARow);
  const auto [own_squares, own] = nearest[0];
  std::vector<Border> borders;
  for (const auto& [squares, cell] : nearest) {
    const float scale = 2 * std::sqrt(squared_distance(centres[own], centres[cell])) * std::sqrt(own_squares);
    borders.push_back({cell, cell == own ? 0 : (scale > 0 ? (squares - own_squares) / scale : HUGE_VALF)});
  }
  return borders;
}

float choose_reach(const VectorFile& file, const Vectors& centres, const Probes& probes) {
  std::vector<float> needed = {0};
  std::vector<float> vector(file.length());
  for (std::size_t i = 0; i < probes.rows.size(); ++i) {
    file.read(probes.rows[i], vector);
    const std::vector<Border> borders = borders_of(centres, vector);
    for (const Neighbour& each : probes.nearest[i]) {
      file.read(each.row, vector);
      const auto found = std::ranges::find(borders, nearest_centres(centres, vector, 1)[0].row, &Border::cell);
      if (found != borders.end()) needed.push_back(found->distance);
    }
  }
  std::ranges::sort(needed, std::greater());
  return needed[static_cast<std::size_t>(kLostAtBorders * static_cast<double>(needed.size()))];
}

}  // namespace

Cells::Cells(const VectorFile& file, const Probes* probes, const Context& context) : rows_(context.temp_dir()) {
  const bool several = probes != nullptr && file.size() > Shard::most_rows(file.length());
  const Vectors centres =
      several ? find_centres(file, context) : Vectors{file.length(), std::vector<float>(file.length())};
  const float reach = several ? choose_reach(file, centres, *probes) : 0;
  NumberSorter<std::uint64_t> by_cell(context, context.workspace() / 3);  // the cell, 1 for a visitor, and the row
  starts_.resize(2 * centres.size() + 1);
  file.scan([&](std::span<const Node> rows, const Vectors& vectors) {
    std::vector<std::vector<Border>> borders(rows.size());
    context.parallel_for(rows.size(), [&](std::size_t i) { borders[i] = borders_of(centres, vectors[i]); });
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (const Border& border : borders[i]) {
        if (border.distance > reach) continue;
        const std::uint64_t list = 2 * border.cell + (border.cell == borders[i][0].cell ? 0 : 1);
        by_cell.add(list << 32 | rows[i]);
        ++starts_[list + 1];
      }
    }
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  by_cell.drain([&](std::span<const std::uint64_t> keys) {
    for (const std::uint64_t key : keys) rows_.put(static_cast<Node>(key));
  });
}

std::vector<Node> Cells::rows(std::size_t cell, std::uint64_t first, std::uint64_t count) const {
  std::vector<Node> some(std::min(count, members_and_visitors(cell) - first));
  rows_.read((starts_[2 * cell] + first) * sizeof(Node), some.data(), some.size() * sizeof(Node));
  return some;
}

}  // namespace tvgraph::neighbours
