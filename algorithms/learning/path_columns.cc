#include "algorithms/learning/path_columns.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kMostLabelPaths = 20;
constexpr std::size_t kMostLabelColumns = 340;
constexpr std::size_t kMostShortPaths = 6;
constexpr std::size_t kMostDegrees = 8;
constexpr std::size_t kMostMeans = 48;
constexpr float kShrinkage = 0.1F;  // of the mass of seeds that a path usually meets

// Reads the rows of rising nodes.
class RowCursor {
 public:
  explicit RowCursor(const NodeRows& rows) : reader_(rows.values), columns_(rows.columns) {}

  std::span<const float> at(Node node) {
    for (; next_ <= node; ++next_) row_ = reader_.take(columns_ * sizeof(float)).data();
    return {reinterpret_cast<const float*>(row_), columns_};
  }

 private:
  SpillReader reader_;
  std::size_t columns_;
  std::uint64_t next_ = 0;
  const char* row_ = nullptr;
};

}  // namespace

PathColumns::PathColumns(Study& study, const Spill& labelled, RowStore& everywhere, std::size_t memory)
    : study_(study),
      relations_(study.problem.relations.value()),
      labelled_(labelled),
      everywhere_(everywhere),
      gather_{study.problem.database, relations_, study.engine.graph().nodes,
              study.context,          memory,     [&study] { study.engine.poll(); }},
      targets_(telling_targets(study.sample)) {
  // A large graph gets fewer.
  const double work =
      2 * static_cast<double>((study.engine.graph().edges + 1) * divide_up(kFolds * (targets_.size() + 1), kBlock));
  const auto affordable = static_cast<std::size_t>(std::clamp<double>(5 * kCheapWork / work, 4, kMostLabelPaths));
  paths_ = choose_paths(study, relations_, std::min(affordable, kMostLabelColumns / (targets_.size() + 1)),
                        relations_.has_schema() ? 0 : std::min(affordable, kMostShortPaths));
}

// Paths that end alike share those gathers. `rows` is what their last `hops` have made.
void PathColumns::gather(const std::vector<Path>& paths, const std::vector<std::size_t>& some, std::size_t hops,
                         const NodeRows& rows, const Visit& visit) const {
  std::map<Hop, std::vector<std::size_t>> by_hop;
  for (const std::size_t p : some)
    paths[p].size() == hops ? visit(p, rows)
                            : by_hop[paths[p].rbegin()[static_cast<std::ptrdiff_t>(hops)]].push_back(p);
  for (const auto& [hop, longer] : by_hop) gather(paths, longer, hops + 1, gather_.mean(hop, rows), visit);
}

void PathColumns::gather(const std::vector<Path>& paths, const NodeRows& rows, const Visit& visit) const {
  std::vector<std::size_t> all(paths.size());
  std::iota(all.begin(), all.end(), 0);
  gather(paths, all, 0, rows, visit);
}

Block PathColumns::sampled(const NodeRows& rows) {
  return study_.store.add(rows.columns, Block::Form::kDense, [&] {
    RowCursor cursor(rows);
    for (const Node node : study_.sample.nodes) study_.store.put(cursor.at(node));
  });
}

template <class Convert>
Block PathColumns::everywhere(const NodeRows& rows, std::size_t columns, const Convert& convert) {
  return everywhere_.add(columns, Block::Form::kDense, [&] {
    RowCursor cursor(rows);
    std::vector<float> row(columns);
    for (SpillReader nodes(labelled_); !nodes.done();) {
      convert(cursor.at(nodes.get<Node>()), std::span(row));
      everywhere_.put(row);
    }
  });
}

RelatedBlocks PathColumns::means(const Encoding* encoding) {
  RelatedBlocks blocks;
  if (paths_.short_ones.empty()) return blocks;
  const std::size_t basis = encoding != nullptr ? std::min<std::size_t>(encoding->encoder().leading, kMostMeans) : 0;
  std::vector<Walk> walks = walks_of(relations_);
  std::ranges::stable_sort(walks, std::greater(), [&](Walk walk) { return relations_.all[walk.relation].rows; });
  walks.resize(std::min(walks.size(), kMostDegrees));
  std::vector<std::string> names;
  names.reserve(basis);
  for (std::size_t j = 0; j < basis; ++j) names.push_back(encoding->encoder().name_of_basis(j));
  std::vector<EventReader> lists;
  for (const Walk walk : walks) {
    lists.emplace_back(study_.problem.database, relations_, walk);
    names.push_back("degree by " + name_of(Path{{walk}}, relations_));
  }

  NodeRows own{Spill(study_.context.temp_dir()), names.size()};
  std::optional<FeatureReader> features;
  if (basis > 0) features.emplace(study_.problem.database, study_.problem.features.value());
  std::vector<float> row(own.columns);
  for (Node node = 0; node < gather_.nodes; ++node) {
    if (node % 1024 == 0) study_.engine.poll();
    if (features) encoding->basis(features->row(node), std::span(row).first(basis));
    for (std::size_t w = 0; w < lists.size(); ++w) {
      double count = 0;
      lists[w].seek(node);
      for (Event event; lists[w].next(event);) ++count;
      row[basis + w] = static_cast<float>(std::log1p(count) / 4);
    }
    own.values.append(row.data(), row.size() * sizeof(float));
  }
  gather(paths_.short_ones, own, [&](std::size_t path, const NodeRows& rows) {
    blocks.sampled.push_back(sampled(rows));
    blocks.everywhere.push_back(
        everywhere(rows, rows.columns, [](auto from, auto to) { std::ranges::copy(from, to.begin()); }));
    for (const std::string& name : names)
      blocks.names.push_back(fmt::format("mean {} along {}", name, name_of(paths_.short_ones[path], relations_)));
  });
  return blocks;
}

// For each part: 1, and the targets less the usual.
NodeRows PathColumns::seeds_by_part() const {
  const Sample& sample = study_.sample;
  const std::size_t width = targets_.size() + 1;
  NodeRows rows{Spill(study_.context.temp_dir()), kFolds * width};
  BlockReader targets(study_.store, sample.targets);
  std::vector<float> row(rows.columns);
  std::size_t i = 0;
  for (Node node = 0; node < gather_.nodes; ++node) {
    std::ranges::fill(row, 0.0F);
    const bool sampled = i < sample.size() && sample.nodes[i] == node;
    i += sampled ? 1 : 0;
    if (sampled && sample.is_seed(i - 1)) {
      const std::span<const float> target = targets.dense(i - 1);
      const std::span<float> part = std::span(row).subspan(sample.part_of(i - 1) * width, width);
      part[0] = 1;
      for (std::size_t k = 0; k < targets_.size(); ++k)
        part[1 + k] = target[targets_[k]] - static_cast<float>(sample.usual[targets_[k]]);
    }
    rows.values.append(row.data(), row.size() * sizeof(float));
  }
  return rows;
}

void PathColumns::to_columns(std::span<const float> by_part, unsigned hidden_parts, float usual_mass,
                             std::span<float> out) const {
  std::ranges::fill(out, 0.0F);
  const float scale = static_cast<float>(kFolds) / static_cast<float>(kFolds - std::popcount(hidden_parts));
  for (std::size_t part = 0; part < kFolds; ++part) {
    for (std::size_t k = 0; k < out.size() && (hidden_parts >> part & 1) == 0; ++k)
      out[k] += scale * by_part[part * out.size() + k];
  }
  const float mass = out[0] + kShrinkage * usual_mass;
  for (float& entry : out) entry /= mass;
  out[0] = std::log(mass / usual_mass) / 8;
}

RelatedBlocks PathColumns::labels(std::uint8_t fold) {
  const Sample& sample = study_.sample;
  const std::size_t width = targets_.size() + 1;
  if (sums_.size() < paths_.to_seeds.size()) {
    sums_.resize(paths_.to_seeds.size());
    gather(paths_.to_seeds, seeds_by_part(), [&](std::size_t path, const NodeRows& rows) {
      LabelSums& sums = sums_[path] = {sampled(rows)};
      BlockReader reader(study_.store, sums.by_part);
      double total = 0;
      double met = 1;
      for (std::size_t i = 0; i < sample.size(); ++i) {
        const std::span<const float> row = reader.dense();
        double mass = 0;
        for (std::size_t part = 0; part < kFolds; ++part) mass += part != sample.part_of(i) ? row[part * width] : 0;
        total += mass;
        met += mass > 0 ? 1 : 0;
      }
      sums.usual_mass = static_cast<float>(std::max(total / met, 1e-9));
      sums.everywhere = everywhere(rows, width, [&](auto from, auto to) { to_columns(from, 0, sums.usual_mass, to); });
    });
  }
  RelatedBlocks blocks;
  std::vector<float> row(width);
  for (std::size_t path = 0; path < sums_.size(); ++path) {
    BlockReader reader(study_.store, sums_[path].by_part);
    blocks.sampled.push_back(study_.store.add(width, Block::Form::kDense, [&] {
      for (std::size_t i = 0; i < sample.size(); ++i) {
        const auto bit = [](std::uint8_t part) { return part == Sample::kAll ? 0U : 1U << part; };
        to_columns(reader.dense(), bit(fold) | bit(sample.part_of(i)), sums_[path].usual_mass, row);
        study_.store.put(row);
      }
    }));
    blocks.everywhere.push_back(sums_[path].everywhere);
    blocks.names.resize(blocks.names.size() + width, "labels along " + name_of(paths_.to_seeds[path], relations_));
  }
  return blocks;
}

}  // namespace tvgraph::learning
