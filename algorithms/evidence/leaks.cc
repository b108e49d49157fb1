#include "algorithms/evidence/leaks.h"

#include <fmt/format.h>

#include <bit>
#include <map>

#include "storage/base/phrase.h"
#include "storage/base/random.h"
#include "storage/base/text.h"
#include "storage/store/feature_table.h"

namespace tvgraph::evidence {
namespace {

constexpr double kNearlyAll = 0.99;
constexpr std::size_t kFewestSeeds = 30;   // that a column must match to be no coincidence,
constexpr std::size_t kSeedsPerValue = 5;  // and for each of its values
constexpr std::size_t kFewestOthers = 5;
constexpr std::size_t kCellsAtOnce = 1 << 20;

using Cell = std::uint32_t;  // a hash of a node's entries in one column; 0 for none

struct Tally {
  // Whether each of the column's values goes with one label.
  bool gives_labels() const {
    std::map<Cell, std::size_t> commonest;
    for (const auto& [pair, count] : seeds) commonest[pair.first] = std::max(commonest[pair.first], count);
    std::size_t agreeing = 0;
    for (const auto& [cell, count] : commonest) agreeing += count;
    return agreeing == seed_count && seed_count >= kFewestSeeds && commonest.size() > 1 &&
           kSeedsPerValue * commonest.size() <= seed_count;
  }

  // The other nodes all have one value, which most seeds lack or which is what tells their labels apart.
  bool only_for_seeds() const {
    const auto usual = std::ranges::max_element(others, {}, [](const auto& entry) { return entry.second; });
    if (other_count < kFewestOthers ||
        static_cast<double>(usual->second) < kNearlyAll * static_cast<double>(other_count))
      return false;
    std::size_t alike = 0;
    for (const auto& [pair, count] : seeds) alike += pair.first == usual->first ? count : 0;
    return 2 * alike < seed_count || (usual->second == other_count && gives_labels());
  }

  std::map<std::pair<Cell, float>, std::size_t> seeds;  // by value and label
  std::map<Cell, std::size_t> others;
  std::size_t seed_count = 0;
  std::size_t other_count = 0;
};

}  // namespace

std::vector<bool> find_leaks(const Inputs& inputs, const FeatureSchema& schema, const Sample& sample,
                             const Context& context) {
  std::vector<bool> leaks(schema.columns.size());
  if (schema.columns[0].kind == FeatureColumn::Kind::kMatrix) return leaks;
  const std::size_t width = std::min(schema.columns.size(), kCellsAtOnce / sample.size() + 1);
  for (std::size_t first = 0; first < schema.columns.size(); first += width) {
    std::vector<Cell> cells(sample.size() * width);
    Indices with_rows;
    FeatureReader reader(inputs.database, inputs.features.value());
    for (std::uint32_t i = 0; i < sample.size(); ++i) {
      const auto row = reader.row(sample.nodes[i]);
      if (!row) continue;
      with_rows.push_back(i);
      for (const FeatureEntry& entry : *row) {
        const std::size_t column = schema.column_of(entry.index) - first;
        if (column < width && entry.value != 0)
          cells[i * width + column] += quick_hash(mix(std::bit_cast<std::uint64_t>(entry)));
      }
    }
    for (std::size_t column = first; column < std::min(first + width, leaks.size()); ++column) {
      Tally tally;
      for (const std::uint32_t i : with_rows) {
        const Cell cell = cells[i * width + column - first];
        const bool seed = !std::isnan(sample.labels[i]);
        ++(seed ? tally.seeds[{cell, sample.labels[i]}] : tally.others[cell]);
        ++(seed ? tally.seed_count : tally.other_count);
      }
      const std::string name = quote(schema.columns[column].name);
      leaks[column] = tally.only_for_seeds();
      if (leaks[column]) {
        context.warn(fmt::format(
            "the feature {} is filled in only for the seeds, so it can only give their labels away; it is left out",
            name));
      } else if (tally.gives_labels()) {
        context.warn(fmt::format("the feature {} alone gives every seed's label, so the estimate may flatter", name),
                     {phrase("if it is the label itself, ingest again with {}", option("ignore_columns"))});
      }
    }
  }
  return leaks;
}

}  // namespace tvgraph::evidence
