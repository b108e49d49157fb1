#include "algorithms/learning/related_columns.h"

#include "algorithms/learning/column_choice.h"

namespace tvgraph::learning {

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

std::vector<std::size_t> RelatedColumns::choose_columns(const Encoding* encoding, const FeatureSchema& schema) {
  ColumnChoice choice = learning::choose_columns(
      study_, aggregator_, [this](std::size_t row) { return question_for(row); }, encoding, schema);
  aggregates_ = std::move(choice.aggregates);
  return std::move(choice.idle);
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
