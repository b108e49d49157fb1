#include "algorithms/learning/walk_survey.h"

#include "storage/base/random.h"
#include "storage/store/feature_table.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kRowsOfANode = 64;
constexpr std::size_t kMostRows = 1 << 15;
constexpr std::size_t kFewestRows = 5;  // of a category

constexpr std::uint32_t kMostElements = 8192;  // of a matrix, that are looked at

// The nearest of 1, 2 and 5 times a power of ten; for dates, of the spans that people count in.
double rounded(double span, TimeKind times) {
  constexpr double kDay = 86400;
  const double power = std::pow(10, std::floor(std::log10(span)));
  std::vector<double> spans = {power, 2 * power, 5 * power, 10 * power};
  if (times == TimeKind::kDates && span >= 1) {
    spans = {1, 10, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, 12 * 3600};
    for (const double days : {1, 2, 3, 7, 14, 30, 60, 90, 180, 365, 730, 1825, 3650}) spans.push_back(days * kDay);
  }
  return std::ranges::min(spans, {}, [&](double each) { return std::abs(std::log(each / span)); });
}

}  // namespace

double share_with_rows(const RelationView& view, Walk walk, std::span<const Question> questions) {
  const std::unique_ptr<EventCursor> events = view.open(walk);
  double count = 0;
  for (const Question& question : questions) {
    Event event;
    events->seek(question.node);
    count += events->next(event) && event.time <= question.time ? 1 : 0;
  }
  return count / static_cast<double>(questions.size());
}

std::vector<double> windows_for(std::vector<double> ages, TimeKind times) {
  std::erase_if(ages, [](double age) { return !(age > 1e-200 && age < 1e200); });
  std::ranges::sort(ages);
  std::vector<double> windows;
  for (const double part : {2, 6, 20}) {
    const double window = ages.empty() ? 0 : rounded(ages[ages.size() * 3 / 4] / part, times);
    if (window > 0 && (windows.empty() || window < windows.back())) windows.push_back(window);
  }
  return windows;
}

WalkSurvey::WalkSurvey(const Aggregator& aggregator, Walk walk, std::span<const Question> questions)
    : relation_(aggregator.view.relations().all[walk.relation]), schema_(aggregator.view.columns_of(walk.relation)) {
  const std::size_t ends = relation_.ends.size();
  // A graph's own matrix of features reaches the learners whole, along paths.
  const std::uint32_t elements = relation_.name.empty() ? 0 : kMostElements;
  reached.resize(ends);
  meets_labels.resize(ends);
  repeats.resize(ends);
  const std::unique_ptr<EventCursor> events = aggregator.view.open(walk);
  std::vector<std::vector<Node>> others(ends);
  std::vector<FeatureEntry> entries;
  std::size_t done = 0;
  for (const Question& question : questions) {
    const bool tallies = rows_ * questions.size() <= done++ * kMostRows;
    events->seek(question.node);
    Event event;
    for (std::size_t seen = 0; seen < kRowsOfANode && events->next(event) && event.time <= question.time; ++seen) {
      if (seen == 0) ages.push_back(question.time - event.time);
      for (std::size_t end = 0; end < ends; ++end) {
        if (end != walk.end && event.node_at(end) != kNoNode) others[end].push_back(event.node_at(end));
      }
      if (!tallies || event.columns.empty()) continue;
      ++rows_;
      decode_feature_row(event.columns, entries);
      for (const FeatureEntry& entry : entries) {
        const FeatureColumn& column = schema_.columns[schema_.column_of(entry.index)];
        if (column.is_hashed() || (column.kind == FeatureColumn::Kind::kMatrix && entry.index >= elements)) continue;
        Tally& tally = tallies_[entry.index];
        ++tally.rows;
        if (tally.values.size() < 3 && !std::isnan(entry.value)) tally.values.insert(entry.value);
      }
    }
    for (std::size_t end = 0; end < ends; ++end) {
      std::vector<Node>& nodes = others[end];
      if (nodes.empty()) continue;
      reached[end].push_back({.node = nodes[quick_hash(done) % nodes.size()], .time = question.time});
      for (const Node node : nodes) {
        const auto labels = aggregator.labels.of(node);
        if (!labels.empty() && labels[0].known <= question.time && node != question.node) meets_labels[end] = true;
      }
      std::ranges::sort(nodes);
      if (std::ranges::adjacent_find(nodes) != nodes.end()) repeats[end] = true;
      nodes.clear();
    }
  }
  for (std::vector<Question>& some : reached)
    std::ranges::sort(some, {}, [](const Question& each) { return std::pair(each.node, each.time); });
}

std::vector<WalkSurvey::Value> WalkSurvey::values(std::size_t most, std::size_t categories_a_column) const {
  std::vector<Value> all;
  if (relation_.weighted) all.push_back({.two_valued = false});
  std::vector<std::pair<std::size_t, std::uint32_t>> categories;  // the rows that each lacks, and its index
  for (const auto& [index, tally] : tallies_) {
    const FeatureColumn& column = schema_.columns[schema_.column_of(index)];
    const std::size_t distinct = tally.values.size() + (tally.rows < rows_ && !tally.values.contains(0) ? 1 : 0);
    if (distinct < 2) continue;
    if (column.is_scalar()) all.push_back({.column = column.name, .two_valued = distinct == 2});
    if (!column.is_scalar() && tally.rows >= kFewestRows) categories.emplace_back(rows_ - tally.rows, index);
  }
  std::ranges::sort(categories);
  std::map<std::size_t, std::size_t> taken;
  for (const auto& [lacking, index] : categories) {
    const FeatureColumn& column = schema_.columns[schema_.column_of(index)];
    if (column.kind == FeatureColumn::Kind::kMatrix) {
      all.push_back({.column = schema_.name_of_number(index)});
    } else if (taken[column.first]++ < categories_a_column) {
      all.push_back({column.name, column.categories.at(index - column.first)});
    }
  }
  all.resize(std::min(all.size(), most));
  return all;
}

}  // namespace tvgraph::learning
