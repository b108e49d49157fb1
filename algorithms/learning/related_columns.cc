#include "algorithms/learning/related_columns.h"

#include "algorithms/learning/aggregate_proposals.h"
#include "algorithms/learning/aggregate_screen.h"
#include "algorithms/learning/column_gains.h"
#include "storage/base/random.h"

namespace tvgraph::learning {
namespace {

constexpr double kSurveyed = 2048;  // questions, that aggregates are proposed from
constexpr double kScreened = 8192;  // and chosen on

constexpr double kManySeeds = 32768;
constexpr std::size_t kMostJudgedCells = 64;
constexpr double kNoUse = -1;  // in place of a gain
// A column of noise seldom passes either.
constexpr double kClearGain = 2;
constexpr double kClearRelevance = 2.5;

bool has_seeds_to_spare(const Sample& sample) {
  return static_cast<double>(sample.seeds) > kScreened && sample.goal != Goal::kRanking;
}

// About that many, with as many of a rare class as of any. Where there are enough without them, the first fold's
// held-out seeds have no say in the columns that they will judge.
std::vector<std::size_t> some_rows(const Sample& sample, double count) {
  std::vector<double> sizes(sample.class_sizes.size());
  const auto counts = [&](std::size_t i) {
    return has_seeds_to_spare(sample) ? sample.is_seed(i) && sample.learns_from(0, i)
                                      : sample.is_seed(i) || sample.goal == Goal::kRanking;
  };
  for (std::size_t i = 0; i < sample.size(); ++i) sizes[sample.class_of(i)] += counts(i) ? 1 : 0;
  const double quota = quota_for(sizes, count);
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (counts(i) && is_drawn(static_cast<Node>(i), quota / sizes[sample.class_of(i)])) rows.push_back(i);
  }
  return rows;
}

// The targets of some rows.
struct Targets {
  Targets(const Study& study, std::span<const std::size_t> rows) : all{.columns = study.sample.outputs} {
    const std::vector<std::uint32_t> outputs = telling_targets(study.sample);
    telling = Matrix(rows.size(), outputs.size());
    BlockReader given(study.store, study.sample.targets);
    std::vector<float> target(study.sample.outputs);
    for (std::size_t next = 0, row = 0; next < rows.size(); ++row) {
      const std::span<const SparseEntry> entries = given.entries();
      if (row != rows[next]) continue;
      all.append_row(entries);
      expand(entries, target);
      std::ranges::transform(outputs, telling[next++].begin(), [&](std::uint32_t k) { return target[k]; });
    }
  }

  SparseMatrix all;
  Matrix telling;
};

Matrix cells_of(const Study& study, const Encoding& encoding, std::span<const std::size_t> rows) {
  Matrix cells(rows.size(), encoding.encoder().cells);
  FeatureReader reader(study.problem.database, study.problem.features.value());
  for (std::size_t i = 0; i < rows.size(); ++i) encoding.cells(reader.row(study.sample.nodes[rows[i]]), cells[i]);
  return cells;
}

// The gain that an aggregate must exceed. Weak ones add up to a little, so they go only where fits take long.
double least_gain(std::span<const double> gains, const Sample& sample) {
  constexpr std::size_t kFewestKept = 24;
  if (static_cast<double>(sample.seeds) <= kManySeeds || gains.size() <= kFewestKept) return kNoUse;
  std::vector<double> sorted(gains.begin(), gains.end());
  std::ranges::sort(sorted, std::greater());
  return sorted[0] > 0 ? std::min(1.0, sorted[kFewestKept]) : kNoUse;
}

}  // namespace

RelatedColumns::Operand::Cursor::Cursor(const Operand& operand, Node first, Node step) : first_(first), step_(step) {
  if (operand.owner == nullptr) return;
  const Spill& nodes = operand.owner->labelled_;
  std::uint64_t place = 0;
  for (std::uint64_t end = nodes.size() / sizeof(Node); place < end;) {
    const std::uint64_t middle = (place + end) / 2;
    Node node = 0;
    nodes.read(middle * sizeof(Node), &node, sizeof node);
    node < first ? place = middle + 1 : end = middle;
  }
  SpillReader& reader = nodes_.emplace(nodes, place * sizeof(Node), nodes.size(), 16 * kKiB);
  next_ = reader.done() ? kNoNode : reader.get<Node>();
  for (Block block : operand.blocks) {
    block.begin += place * block.columns * sizeof(float);
    readers_.emplace_back(operand.owner->everywhere_, block);
  }
}

std::optional<std::span<const float>> RelatedColumns::Operand::Cursor::operator()(std::size_t i) {
  if (!nodes_) return row_;
  const std::uint64_t node = first_ + i * step_;
  bool found = false;
  for (; next_ <= node; next_ = nodes_->done() ? kNoNode : nodes_->get<Node>()) {
    found = next_ == node;
    row_.clear();
    for (BlockReader& reader : readers_) {
      const std::span<const float> part = reader.dense();
      row_.insert(row_.end(), part.begin(), part.end());
    }
  }
  return found ? std::optional<std::span<const float>>(row_) : std::nullopt;
}

RelatedColumns::RelatedColumns(Study& study, std::size_t memory, std::function<const Encoding*()> encoding)
    : study_(study),
      encoding_(std::move(encoding)),
      view_(&study.problem.database, study.engine.graph(), study.problem.relations, study.problem.features),
      labels_(study.sample.goal == Goal::kValues, study.problem.label_delay),
      aggregator_{view_, labels_, study.context, memory, [&study] { study.engine.poll(); }},
      latest_(std::max(view_.relations().last_time(), study.problem.seeds.last_time())),
      labelled_(study.context.temp_dir()),
      everywhere_(study.context) {
  const Sample& sample = study.sample;
  BlockReader targets(study.store, sample.targets);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    for (const auto& [k, value] : targets.entries()) {
      if (!sample.is_seed(i)) continue;
      labels_.add(sample.nodes[i], sample.times.empty() ? kAlways : sample.times[i],
                  sample.goal == Goal::kValues ? value : (value > 0 ? static_cast<float>(k) : -1));
    }
  }
  labels_.index();
  LabelledNodes labelled(study.problem);
  for (Node node = 0; node < study.engine.graph().nodes; ++node) {
    if (labelled.next()) labelled_.put(node);
  }
}

Question RelatedColumns::question_for(std::size_t row) const {
  const Sample& sample = study_.sample;
  const Node node = sample.nodes[row];
  if (!sample.times.empty()) return {.node = node, .time = sample.times[row]};
  return {node, sample.is_seed(row) || sample.goal == Goal::kRanking ? KnownLabels::part_of(node) : KnownLabels::kParts,
          latest_};
}

std::vector<std::size_t> RelatedColumns::choose_columns(const Encoding* encoding) {
  const Sample& sample = study_.sample;
  std::vector<Question> surveyed;
  for (const std::size_t row : some_rows(sample, kSurveyed)) surveyed.push_back(question_for(row));
  std::vector<Aggregate> proposals = propose_aggregates(aggregator_, study_.problem, sample, surveyed);

  const std::vector<std::size_t> rows = some_rows(sample, kScreened);
  const Targets targets(study_, rows);
  Spill questions(study_.context.temp_dir());
  for (const std::size_t row : rows) questions.put(question_for(row));
  Spill values(study_.context.temp_dir());
  aggregator_.answer(proposals, questions, values);
  Screened screened = screen_aggregates(std::move(proposals), values, targets.telling);
  aggregates_ = std::move(screened.aggregates);
  if (!has_seeds_to_spare(sample) || aggregates_.all.empty()) return {};

  // In a graph, a feature may also count through the neighbours.
  const bool judges =
      study_.problem.of_tables() && encoding != nullptr && encoding->encoder().cells <= kMostJudgedCells;
  if (!judges && static_cast<double>(sample.seeds) <= kManySeeds) return {};
  const Matrix cells = judges ? cells_of(study_, *encoding, rows) : Matrix();
  std::vector<double> gains =
      gains_over_chance(cells, judges ? encoding->encoder().categorical_cells() : std::vector<bool>(), screened.values,
                        targets.all, study_.objective, study_.context);
  const std::span<double> of_aggregates = std::span(gains).subspan(cells.columns);
  const std::vector<double> relevances = relevances_of(cells, targets.telling);
  std::vector<std::size_t> idle;
  for (std::size_t j = 0; j < cells.columns; ++j) {
    if (gains[j] > kClearGain || relevances[j] > kClearRelevance) continue;
    idle.push_back(j);
    // The same column of other rows then gets no benefit of the doubt.
    const std::string name = encoding->encoder().name_of_cell(j);
    for (std::size_t a = 0; a < of_aggregates.size(); ++a) {
      const Aggregate& each = aggregates_.all[a];
      if (each.relation == study_.problem.seeds.table() && each.column == name && of_aggregates[a] <= kClearGain)
        of_aggregates[a] = kNoUse;
    }
  }
  const double least = least_gain(of_aggregates, sample);
  std::vector<Aggregate> kept;
  for (std::size_t a = 0; a < of_aggregates.size(); ++a) {
    if (of_aggregates[a] > least) kept.push_back(std::move(aggregates_.all[a]));
  }
  aggregates_.all = std::move(kept);
  return idle;
}

Block RelatedColumns::answer_for_sample() {
  Spill questions(study_.context.temp_dir());
  for (std::size_t row = 0; row < study_.sample.size(); ++row) questions.put(question_for(row));
  return study_.store.add(aggregates_.all.size(), Block::Form::kDense,
                          [&] { aggregator_.answer(aggregates_.all, questions, study_.store.spill); });
}

// A path goes over all rows, whatever their times.
PathColumns* RelatedColumns::paths() {
  if (study_.problem.seeds.timed()) return nullptr;
  return paths_ ? &*paths_ : &paths_.emplace(study_, labelled_, everywhere_, aggregator_.memory);
}

const RelatedBlocks& RelatedColumns::sampled(Transform transform, std::uint8_t fold) {
  const auto [entry, added] =
      blocks_.try_emplace({transform, transform == Transform::kPathLabels ? fold : Sample::kAll});
  RelatedBlocks& blocks = entry->second;
  if (!added) return blocks;
  if (!reads_aggregates(transform)) {
    if (paths() != nullptr)
      blocks = transform == Transform::kPathLabels ? paths()->labels(fold) : paths()->means(encoding_());
    return blocks;
  }
  if (!aggregated_) aggregated_ = answer_for_sample();
  const TimeKind times = study_.problem.seeds.timed() ? study_.problem.seeds.times() : view_.relations().times;
  for (const Aggregate& each : aggregates_.of(transform)) blocks.names.push_back(each.name(times));
  if (blocks.width() == 0) return blocks;
  BlockReader reader(study_.store, aggregated_.value());
  std::vector<float> row(blocks.width());
  blocks.sampled = {study_.store.add(row.size(), Block::Form::kDense, [&] {
    for (std::size_t i = 0; i < study_.sample.size(); ++i) {
      aggregates_.encode(transform, reader.dense(), row);
      study_.store.put(row);
    }
  })};
  return blocks;
}

std::vector<Block> RelatedColumns::everywhere(Transform transform) {
  if (!reads_aggregates(transform)) return sampled(transform, Sample::kAll).everywhere;
  if (!aggregated_everywhere_) {
    Spill questions(study_.context.temp_dir());
    for (SpillReader nodes(labelled_); !nodes.done();)
      questions.put(Question{.node = nodes.get<Node>(), .time = latest_});
    aggregated_everywhere_ = everywhere_.add(aggregates_.all.size(), Block::Form::kDense, [&] {
      aggregator_.answer(aggregates_.all, questions, everywhere_.spill);
    });
  }
  return {*aggregated_everywhere_};
}

}  // namespace tvgraph::learning
