#include "algorithms/learning/sample.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <numeric>

#include "algorithms/analysis/top_k.h"
#include "algorithms/learning/constants.h"
#include "storage/base/random.h"
#include "storage/base/text.h"
#include "storage/store/column.h"

namespace tvgraph::learning {
namespace {

struct Other {
  Node node;

  bool beats(const Other& other) const { return shuffled(node) < shuffled(other.node); }
};

// A hash of each node's features; of its number, where it has none.
std::vector<std::uint32_t> row_keys(const Inputs& inputs, const std::vector<Node>& nodes) {
  std::vector<std::uint32_t> keys;
  keys.reserve(nodes.size());
  FeatureReader reader(inputs.database, inputs.features.value());
  for (const Node node : nodes) {
    const std::optional<std::string_view> row = reader.encoded_row(node);
    keys.push_back(row ? static_cast<std::uint32_t>(XXH3_64bits(row->data(), row->size())) : shuffled(node));
  }
  return keys;
}

// Where the features take few values, every node has copies, and that is no fault of the seeds.
bool seeds_are_copies(const Sample& sample, const std::vector<std::uint32_t>& keys) {
  constexpr double kMostExcess = 0.1;
  const auto others = static_cast<double>(sample.size() - sample.seeds);
  if (others < kEnoughToEstimate || static_cast<double>(sample.seeds) < kEnoughToEstimate) return false;
  std::vector<std::uint32_t> of_seeds;
  of_seeds.reserve(sample.seeds);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (sample.is_seed(i)) of_seeds.push_back(keys[i]);
  }
  std::ranges::sort(of_seeds);
  double excess = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::size_t copies = std::ranges::equal_range(of_seeds, keys[i]).size() - (sample.is_seed(i) ? 1 : 0);
    if (copies > 0) excess += sample.is_seed(i) ? 1 / static_cast<double>(sample.seeds) : -1 / others;
  }
  return excess > kMostExcess + 1 / std::sqrt(std::min(others, static_cast<double>(sample.seeds)));
}

// Tells a node's labels apart too.
Node key_of(const Seeds::Row& seed) {
  return seed.time == kAlways ? seed.node : seed.node ^ quick_hash(time_key(seed.time));
}

}  // namespace

std::size_t most_seeds(bool reads_relations) { return reads_relations ? kMostSeeds / 2 : kMostSeeds; }

std::vector<std::uint32_t> telling_targets(const Sample& sample) {
  std::vector<std::uint32_t> targets(sample.outputs);
  std::iota(targets.begin(), targets.end(), 0);
  std::ranges::stable_sort(targets, std::greater(), [&](std::uint32_t k) { return sample.usual[k]; });
  if (sample.goal == Goal::kClasses && sample.outputs == 2) return {targets[1]};
  targets.resize(std::min(targets.size(), kMostLabelTargets));
  return targets;
}

Goal goal_of(const Seeds& seeds) {
  if (seeds.one_class()) return Goal::kRanking;
  if (seeds.task() == Task::kMultilabel) return Goal::kLabels;
  return seeds.task() == Task::kRegress ? Goal::kValues : Goal::kClasses;
}

double quota_for(std::vector<double> sizes, double total) {
  std::ranges::sort(sizes);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const double even = total / static_cast<double>(sizes.size() - i);
    if (sizes[i] > even) return even;
    total -= sizes[i];
  }
  return sizes.back();
}

bool is_drawn(Node node, double share) { return static_cast<double>(quick_hash(mix(node))) < share * 0x1p32; }

Sample::Sample(const Inputs& inputs, const GraphInfo& graph, const Context& context, RowStore& store)
    : goal(goal_of(inputs.seeds)), outputs(inputs.seeds.columns()), delay_(inputs.label_delay) {
  draw(inputs, graph, context);
  set_targets(inputs, store);
  if (inputs.seeds.timed() && deal_forwards(context)) return;
  deal(inputs);
  if (!inputs.features && !inputs.of_tables()) spare_lone_seeds(inputs, graph);
  plan_folds(inputs, graph);
}

std::uint8_t Sample::part_of(std::size_t row) const {
  return parts_[row] != kAll || !is_seed(row) ? parts_[row]
                                              : static_cast<std::uint8_t>(quick_hash(nodes[row]) % kFolds);
}

std::uint8_t Sample::group_of(std::size_t row) const {
  return has_copies && folds > 1 ? parts_[row] : static_cast<std::uint8_t>(quick_hash(nodes[row]) % groups());
}

std::size_t Sample::class_of(std::size_t row) const {
  if (goal == Goal::kRanking) return is_seed(row) ? 1 : 0;
  return goal == Goal::kClasses && is_seed(row) ? static_cast<std::size_t>(labels[row]) : 0;
}

void Sample::draw(const Inputs& inputs, const GraphInfo& graph, const Context& context) {
  const auto class_at = [&](double label) {
    return goal == Goal::kClasses ? static_cast<std::size_t>(label) : (goal == Goal::kRanking ? 1 : 0);
  };
  class_sizes.resize(class_at(static_cast<double>(outputs - 1)) + 1);
  TopK<Other> drawn(kSampledOthers);
  double squares = 0;
  double count = 0;
  inputs.seeds.for_each([&](const Seeds::Row& seed) {
    class_sizes[class_at(seed.label)] += 1;
    if (goal != Goal::kValues) return;
    const double away = seed.label - centre;
    centre += away / ++count;
    squares += away * (seed.label - centre);
  });
  if (!inputs.seeds.timed()) {
    Seeds::Cursor given(inputs.seeds);
    LabelledNodes labelled(inputs);
    for (Node node = 0; node < graph.nodes; ++node) {
      const bool gets_label = labelled.next();
      if (!given.next() && gets_label) drawn.offer({node});
    }
  }
  if (squares > 0) scale = std::sqrt(squares / count);

  const std::size_t most = most_seeds(inputs.reads_relations());
  const double quota = quota_for(class_sizes, static_cast<double>(most));
  for (const double size : class_sizes) weights_.push_back(static_cast<float>(std::max(size / quota, 1.0)));
  std::vector<Other> others = drawn.take();
  std::ranges::sort(others, std::greater(), &Other::node);
  nodes.reserve(std::min<std::size_t>(inputs.seeds.count(), most + most / 64) + others.size());
  labels.reserve(nodes.capacity());
  if (inputs.seeds.timed()) times.reserve(nodes.capacity());
  const auto add_others_before = [&](std::uint64_t node) {
    for (; !others.empty() && others.back().node < node; others.pop_back()) {
      nodes.push_back(others.back().node);
      labels.push_back(std::numeric_limits<float>::quiet_NaN());
    }
  };
  inputs.seeds.for_each([&](const Seeds::Row& seed) {
    if (!is_drawn(key_of(seed), quota / class_sizes[class_at(seed.label)])) return;
    add_others_before(seed.node);
    ++seeds;
    nodes.push_back(seed.node);
    labels.push_back(static_cast<float>((seed.label - centre) / scale));
    if (inputs.seeds.timed()) times.push_back(seed.time);
  });
  add_others_before(graph.nodes);
  if (seeds == inputs.seeds.count()) return;
  context.note(
      fmt::format("of {}, the models are fitted to {}", counted(inputs.seeds.count(), "seed"), with_commas(seeds)));
}

void Sample::set_targets(const Inputs& inputs, RowStore& store) {
  usual.resize(outputs);
  double count = 0;
  targets = store.add(outputs, Block::Form::kSparse, [&] {
    SparseRow row;
    std::size_t i = 0;
    const auto put = [&](std::span<const std::uint32_t> classes) {
      row.clear();
      if (goal == Goal::kRanking) {
        row.push_back({0, is_seed(i) ? 1.0F : 0.0F});
      } else if (is_seed(i)) {
        if (goal == Goal::kValues) row.push_back({0, labels[i]});
        for (const std::uint32_t k : classes) row.push_back({k, 1});
        if (row.empty()) row.push_back({0, 0});  // it has no label, and a row with no entry is no seed
      }
      for (const SparseEntry& entry : row) usual[entry.column] += weight_of(i) * entry.value;
      count += row.empty() ? 0 : weight_of(i);
      store.put(row);
      ++i;
    };
    inputs.seeds.for_each([&](const Seeds::Row& seed) {
      while (i < size() && !is_seed(i)) put({});
      if (i < size() && nodes[i] == seed.node && (times.empty() || times[i] == seed.time)) put(seed.classes);
    });
    while (i < size()) put({});
  });
  // One more of each label, among as many rows as that usually takes.
  const double even =
      std::min(std::accumulate(usual.begin(), usual.end(), 0.0) / count / static_cast<double>(outputs), 0.5);
  for (double& share : usual) share = goal == Goal::kValues ? 0 : (share + 1) / (count + 1 / even);
}

// The later half of the seeds is cut into periods of about equally many, and equal times stay together. False where no
// period would have enough to learn from.
bool Sample::deal_forwards(const Context& context) {
  constexpr std::size_t kManySeeds = 20000;  // from which fewer periods will do, since each costs a fit
  std::vector<double> sorted = times;
  std::ranges::sort(sorted);
  const std::size_t wanted = size() < kManySeeds ? kFolds : 3;
  const auto enough_before = [&](double start) {
    const auto known =
        std::ranges::partition_point(sorted, [&](double time) { return time < start && time + delay_ <= start; });
    return static_cast<double>(known - sorted.begin()) >= std::max(kEnoughToValidate, static_cast<double>(size()) / 10);
  };
  for (std::size_t fold = 1; fold <= wanted; ++fold) {
    const double start = sorted[std::min(size() - fold * size() / (2 * wanted), size() - 1)];
    if ((periods.empty() || start < periods.back()) && enough_before(start)) periods.push_back(start);
  }
  if (periods.empty()) {
    context.note(
        "too few labels are known before the others to validate forwards, so the held-out seeds are drawn at random");
    return false;
  }
  planned_folds = folds = static_cast<std::uint8_t>(periods.size());
  for (const double time : times) {
    const auto period = std::ranges::find_if(periods, [&](double start) { return time >= start; });
    parts_.push_back(period == periods.end() ? kAll : static_cast<std::uint8_t>(period - periods.begin()));
  }
  return true;
}

// Each class, and each run of values, is dealt out evenly, in an order that owes nothing to the nodes'.
void Sample::deal(const Inputs& inputs) {
  parts_.assign(size(), kAll);
  if (inputs.features && goal != Goal::kRanking) {
    const std::vector<std::uint32_t> keys = row_keys(inputs, nodes);
    has_copies = seeds_are_copies(*this, keys);
    for (std::size_t i = 0; has_copies && i < size(); ++i)
      parts_[i] = is_seed(i) ? static_cast<std::uint8_t>(keys[i] % kFolds) : kAll;
    if (has_copies) return;
  }
  std::vector<std::uint32_t> order;
  order.reserve(size());
  for (std::uint32_t i = 0; i < size(); ++i) {
    if (is_seed(i) || goal == Goal::kRanking) order.push_back(i);
  }
  std::ranges::sort(order, {},
                    [&](std::uint32_t i) { return std::pair(is_seed(i) ? labels[i] : -1, shuffled(nodes[i])); });
  for (std::size_t turn = 0; turn < order.size(); ++turn) {
    // Each round of values starts at another fold, so that none always gets the least.
    const std::size_t start = goal == Goal::kValues ? quick_hash(turn / kFolds + 1) : 0;
    parts_[order[turn]] = static_cast<std::uint8_t>((turn + start) % kFolds);
  }
}

// With edges alone, a node gets a label only if its component has a seed. So a fold never holds out all of those.
void Sample::spare_lone_seeds(const Inputs& inputs, const GraphInfo& graph) {
  if (graph.components == 1) return;
  std::vector<std::pair<Node, std::uint32_t>> rows;  // of the seeds, after their components
  rows.reserve(seeds);
  ColumnReader<Node> components(inputs.database, graph.component);
  for (std::uint32_t i = 0; i < size(); ++i) {
    if (is_seed(i)) rows.emplace_back(components[nodes[i]], i);
  }
  std::ranges::sort(rows);
  for (auto run = rows.begin(); run != rows.end();) {
    const auto end = std::find_if(run, rows.end(), [&](const auto& row) { return row.first != run->first; });
    const bool together =
        std::all_of(run, end, [&](const auto& row) { return parts_[row.second] == parts_[run->second]; });
    for (; run != end; ++run) parts_[run->second] = together ? kAll : parts_[run->second];
  }
}

void Sample::plan_folds(const Inputs& inputs, const GraphInfo& graph) {
  constexpr double kArcsPerSeed = 100;  // whose work fitting a row is like
  double held = 0;
  for (std::size_t i = 0; i < size(); ++i) held += is_seed(i) && parts_[i] != kAll ? 1 : 0;
  // With nothing but diffusion to choose, the folds would serve only the estimate.
  if (held < (goal == Goal::kClasses && !inputs.features ? kEnoughToEstimate : kEnoughToValidate)) return;
  const auto lines = static_cast<double>(inputs.sparse ? 4 : divide_up(outputs, kBlock));  // as costly
  const double arcs = inputs.seeds.timed() ? 0 : 2 * static_cast<double>(graph.edges);
  const double cheap = kCheapWork / (lines * (arcs + kArcsPerSeed * held));
  double share = kEnoughHeldOut / held;
  // A rare class needs enough of its own.
  for (const double count : class_sizes) {
    if (count > 0)
      share =
          std::max(share, kEnoughHeldOut / static_cast<double>(std::max<std::size_t>(class_sizes.size(), 10)) / count);
  }
  folds_are_cheap = cheap >= 2;
  planned_folds = folds =
      static_cast<std::uint8_t>(std::clamp<double>(std::max(std::floor(cheap), std::ceil(share * kFolds)), 1, kFolds));
}

}  // namespace tvgraph::learning
