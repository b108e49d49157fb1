#include "algorithms/prediction/part_values.h"

#include "algorithms/model/attribution.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

using Kind = FeatureColumn::Kind;

constexpr double kDay = 86400;

std::string shown(double value) { return std::isnan(value) ? "none" : fmt::format("{:.6g}", value); }

std::string value_of_feature(const FeatureSchema& schema, const std::string& name, const FeatureRow& row) {
  const auto column = std::ranges::find(schema.columns, name, &FeatureColumn::name);
  if (column == schema.columns.end() || column->kind > Kind::kCategories) return "";
  if (!row) return "none";
  const auto entry = std::ranges::lower_bound(*row, column->first, {}, &FeatureEntry::index);
  const bool found = entry != row->end() && entry->index - column->first < column->width();
  if (column->kind == Kind::kCategories) return found ? column->categories.at(entry->index - column->first) : "none";
  const float value = found ? entry->value : 0;
  if (std::isnan(value) || column->kind == Kind::kNumbers) return shown(value);
  if (column->kind == Kind::kFlags) return value != 0 ? "true" : "false";
  return spelled({std::floor(value) * kDay, TimeKind::kDates});
}

std::string value_of_aggregate(const Aggregate& aggregate, float value, TimeKind times) {
  using enum Statistic;
  const Statistic statistic = aggregate.statistic;
  if (std::isnan(value) || times != TimeKind::kDates) return shown(value);
  if (statistic == kTime) return spelled({std::round(value / kDay) * kDay, times});
  return statistic == kSinceFirst || statistic == kSinceLast || statistic == kMeanGap
             ? fmt::format("{:.4g} days", value / kDay)
             : shown(value);
}

}  // namespace

std::string value_of_part(const Predictor& predictor, const Predictor::Working& working, Transform transform,
                          std::size_t column) {
  const Model& model = predictor.model();
  if (reads_aggregates(transform)) {
    const Aggregate& aggregate = model.aggregates.of(transform)[column];
    const float value = working.columns.aggregated[&aggregate - model.aggregates.all.data()];
    return value_of_aggregate(aggregate, value + (aggregate.statistic == Statistic::kLabelMean ? aggregate.prior : 0),
                              model.times);
  }
  if (transform == Transform::kShape) return column < 2 ? shown(working.degree.neighbours) : "";
  if (transform == Transform::kNeighbourBasis || transform == Transform::kTwoHopBasis) {
    const std::optional<double> value = predictor.encoding()->value_of_basis(
        column, working.columns.dense.at(static_cast<std::size_t>(transform))[column]);
    return value && working.degree.neighbours > 0 ? fmt::format("{:.3g}", *value) : "";
  }
  if (transform == Transform::kNearness) return "";
  return value_of_feature(predictor.view().schema(), name_of_part(transform, column, &model.encoder.value(), {}, {}),
                          working.columns.features);
}

std::string describe_known_cases(Predictor& predictor, Node node, std::size_t of_class) {
  constexpr int kMostSteps = 4;
  constexpr std::size_t kMostVisited = 20000;
  ResultReader* const result = predictor.result();
  if (result == nullptr) return "";
  const Model& model = predictor.model();
  const GraphView& view = predictor.view();
  const std::string of = model.goal == Goal::kValues ? "" : " of " + quote(model.classes[of_class]);
  std::map<Node, Node> came_from = {{node, node}};
  std::vector<Node> level = {node};
  for (int steps = 1; steps <= kMostSteps && came_from.size() < kMostVisited; ++steps) {
    std::vector<Node> next;
    view.for_each_arc(level, [&](std::uint32_t index, Node to, float /*weight*/) {
      if (came_from.size() < kMostVisited && came_from.emplace(to, level[index]).second) next.push_back(to);
    });
    std::ranges::sort(level = std::move(next));
    std::vector<Node> seeds;
    for (const Node each : level) {
      const ResultRow row = result->row(each);
      if (row.seed() && (model.goal == Goal::kValues ||
                         (model.goal == Goal::kLabels ? row.has_label(of_class) : row.label == of_class)))
        seeds.push_back(each);
    }
    if (seeds.empty()) continue;
    std::string path(view.id(seeds[0]));
    for (Node at = came_from[seeds[0]]; at != node; at = came_from[at]) path.insert(0, " > ").insert(0, view.id(at));
    return fmt::format("{}{}{} at {}{} {}", came_from.size() < kMostVisited ? "" : "at least ",
                       counted(seeds.size(), "seed"), of, counted(static_cast<std::uint64_t>(steps), "step"),
                       seeds.size() > 1 ? ", such as" : ":", path);
  }
  return "no seed" + of + " is near";
}

}  // namespace tvgraph
