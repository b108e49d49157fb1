#include "algorithms/learning/leaks.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "algorithms/learning/constants.h"
#include "algorithms/model/encoder.h"
#include "storage/base/phrase.h"
#include "storage/base/random.h"
#include "storage/base/text.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kSeedsPerValue = 5;  // that a column must match to be no coincidence
constexpr std::size_t kFewestOthers = 5;
constexpr std::size_t kMostValues = 256;

using Cell = std::uint32_t;  // a hash of a node's entries in one column

void cells_of(const FeatureSchema& schema, std::span<const FeatureEntry> row, std::vector<Cell>& cells) {
  cells.assign(schema.columns.size(), 0);
  std::size_t column = 0;
  for (const FeatureEntry& entry : row) {
    while (column + 1 < cells.size() && schema.columns[column + 1].first <= entry.index) ++column;
    if (entry.value != 0) cells[column] += quick_hash(mix(std::bit_cast<std::uint64_t>(entry)));
  }
}

// What is known of one column.
struct Survey {
  void add_seed(Cell cell, float label) {
    unusual_seeds += cell != usual ? 1 : 0;
    if (!consistent) return;
    const auto found = std::ranges::find(labels, cell, &std::pair<Cell, float>::first);
    consistent = found == labels.end() ? labels.size() < kMostValues : found->second == label;
    if (found == labels.end()) labels.emplace_back(cell, label);
    if (!consistent) labels = {};
  }

  // Whether each of its values goes with one label, and they are not all the same.
  bool gives_labels(std::size_t seeds) const {
    return consistent && static_cast<double>(seeds) >= kEnoughToEstimate && kSeedsPerValue * labels.size() <= seeds &&
           std::ranges::any_of(labels, [&](const auto& each) { return each.second != labels[0].second; });
  }

  Cell usual = 0;        // that of the first node that is no seed
  bool constant = true;  // every such node has it
  std::size_t unusual_seeds = 0;
  bool consistent = true;
  std::vector<std::pair<Cell, float>> labels;
};

// Reads on only while some column has had one value. Returns how many rows it read.
std::size_t survey_others(const Inputs& inputs, const GraphInfo& graph, const FeatureSchema& schema,
                          std::vector<Survey>& columns) {
  FeatureReader reader(inputs.database, inputs.features.value());
  Seeds::Cursor given(inputs.seeds);
  std::vector<Cell> cells;
  std::size_t others = 0;
  for (Node node = 0; node < graph.nodes; ++node) {
    const FeatureRow row = given.next() ? std::nullopt : reader.row(node);
    if (!row) continue;
    cells_of(schema, *row, cells);
    for (std::size_t c = 0; c < cells.size(); ++c) {
      if (others == 0) columns[c].usual = cells[c];
      columns[c].constant &= cells[c] == columns[c].usual;
    }
    ++others;
    if (std::ranges::none_of(columns, &Survey::constant)) break;
  }
  return others;
}

}  // namespace

std::vector<bool> find_leaks(const Inputs& inputs, const GraphInfo& graph, const FeatureSchema& schema,
                             const Sample& sample, const Context& context) {
  std::vector<bool> leaks(schema.columns.size());
  if (schema.columns[0].kind == FeatureColumn::Kind::kMatrix) return leaks;
  std::vector<Survey> columns(leaks.size());
  const std::size_t others = survey_others(inputs, graph, schema, columns);
  FeatureReader reader(inputs.database, inputs.features.value());
  std::vector<Cell> cells;
  std::size_t seeds = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const FeatureRow row = sample.is_seed(i) ? reader.row(sample.nodes[i]) : std::nullopt;
    if (!row) continue;
    cells_of(schema, *row, cells);
    for (std::size_t c = 0; c < cells.size(); ++c) columns[c].add_seed(cells[c], sample.labels[i]);
    ++seeds;
  }
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const Survey& column = columns[c];
    const std::string& name = schema.columns[c].name;
    const bool gives_labels = column.gives_labels(seeds);
    leaks[c] = others >= kFewestOthers && column.constant && (gives_labels || 2 * column.unusual_seeds > seeds) &&
               std::ranges::count(inputs.options.keep_columns, name) == 0;
    if (leaks[c]) {
      context.warn(fmt::format("the feature {} is filled in only for the seeds, so it can only give their labels away; "
                               "it is left out",
                               quote(name)),
                   {phrase("{} keeps it", option("keep_columns", name))});
    } else if (gives_labels) {
      context.warn(
          fmt::format("the feature {} alone gives every seed's label, so the estimate may flatter", quote(name)),
          {phrase("if it is the label itself, ingest again with {}", option("ignore_columns"))});
    }
  }
  return leaks;
}

}  // namespace tvgraph::learning
