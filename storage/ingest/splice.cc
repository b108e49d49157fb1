#include "storage/ingest/splice.h"

#include <algorithm>
#include <numeric>

#include "storage/store/graph_reader.h"

namespace tvgraph {
namespace {

// What a pass pays, in sorted arcs, for one that stands alone and for a further run.
constexpr std::uint64_t kLoneArcCost = 2;
constexpr std::uint64_t kRunCost = 16;

}  // namespace

bool worth_splicing(const GraphInfo& old, std::uint64_t edges, const Geometry& geometry) {
  return old.band_nodes == geometry.band_nodes && 10 * (old.disorder + 2 * edges * kLoneArcCost) <= 2 * old.edges;
}

Splice::Splice(const ArcJob& job, std::uint64_t most_arcs)
    : job_(job),
      writer_(job.database, job.numbering.layout, job.geometry),
      arcs_(most_arcs, job.context.workspace() / 4, job.context.temp_dir()) {}

void Splice::advance_to(std::uint64_t tile) {
  if (tile == tile_) return;
  if (begin_ < end_) {
    rows_.reset();
    columns_.reset();
  }
  for (std::uint64_t last_tile = ~std::uint64_t{0}; begin_ < count_ && key_at(begin_) >> 32 < tile; ++begin_) {
    const NewArc arc = arcs_.get(begin_);
    if (arc.stored) continue;
    writer_.push(arc.repeats.key, merger_->weight_of(arc.repeats));
    disorder_ +=
        kLoneArcCost + (std::exchange(last_tile, arc.repeats.key >> 32) != arc.repeats.key >> 32 ? kRunCost : 0);
  }
  tile_ = tile;
  for (end_ = begin_; end_ < count_ && key_at(end_) >> 32 == tile; ++end_) {
    rows_.set(static_cast<std::uint16_t>(key_at(end_) >> 16));
    columns_.set(static_cast<std::uint16_t>(key_at(end_)));
  }
}

float Splice::merged(std::uint16_t row, std::uint16_t column, float weight) {
  const std::uint64_t key = tile_ << 32 | std::uint64_t{row} << 16 | column;
  std::uint64_t low = begin_;
  for (std::uint64_t high = end_; high - low > 1;) {
    const std::uint64_t middle = std::midpoint(low, high);
    (key_at(middle) <= key ? low : high) = middle;
  }
  const Repeats arc = arcs_.get(low).repeats;
  if (arc.key != key) return weight;
  arcs_.set(low, {arc, true});
  return merger_->weight_of({key, arc.count + 1, std::min<double>(arc.lightest, weight),
                             std::max<double>(arc.heaviest, weight), arc.sum + weight});
}

void Splice::copy(const Run& run) {
  std::vector<float> weights;  // piece by piece, once one differs
  const auto group_of = [&](std::size_t piece) { return run.group(piece - piece % kGroupPieces); };
  const auto stored_weight = [&](std::size_t piece, std::size_t step) {
    return run.weighted != 0 ? group_of(piece).weight(piece % kGroupPieces, step) : 1;
  };
  for (std::size_t first = 0; first < run.pieces && begin_ < end_; first += kGroupPieces) {
    const Group group = run.group(first);
    for (std::size_t lane = 0; lane < group.lanes; ++lane) {
      if (!rows_[group.row(lane)]) continue;
      for (std::size_t step = 0; step < run.length; ++step) {
        if (!columns_[group.column(lane, step)]) continue;
        const float before = stored_weight(first + lane, step);
        const float weight = merged(group.row(lane), group.column(lane, step), before);
        if (weight == before) continue;
        for (std::size_t i = weights.size(); i < std::size_t{run.pieces} * run.length; ++i)
          weights.push_back(stored_weight(i / run.length, i % run.length));
        weights[(first + lane) * run.length + step] = weight;
      }
    }
  }
  if (weights.empty()) return writer_.copy(tile_, run);

  std::vector<std::size_t> pieces(run.pieces);
  std::iota(pieces.begin(), pieces.end(), 0);
  std::string bytes;
  append_run(
      bytes, {run.band, run.length, 0, 1}, pieces,
      [&](std::size_t piece) { return group_of(piece).row(piece % kGroupPieces); },
      [&](std::size_t piece, std::size_t step) { return group_of(piece).column(piece % kGroupPieces, step); },
      [&](std::size_t piece, std::size_t step) { return weights[piece * run.length + step]; });
  std::string_view block = bytes;
  writer_.copy(tile_, take_run(block));
}

// Union-find on the old components and the new nodes. Both rise with their lowest node, as components must.
void Splice::find_components(GraphInfo& graph) {
  const GraphInfo& old = *job_.old;
  graph.components = old.components;
  graph.component = old.component;
  if (graph.nodes == old.nodes && old.components == 1) return;
  const std::size_t memory = job_.context.workspace() / 4;
  const std::uint64_t sets = old.components + graph.nodes - old.nodes;
  PagedArray<Node> set_of(graph.nodes, memory, job_.context.temp_dir());
  PagedArray<Node> parents(sets, memory, job_.context.temp_dir());
  ColumnReader<Node> before(job_.database, old.component);
  for (Node node = 0; node < graph.nodes; ++node)
    set_of.set(node, node < old.nodes ? before[node] : static_cast<Node>(old.components + node - old.nodes));
  for (Node set = 0; set < sets; ++set) parents.set(set, set);
  const auto root_of = [&](std::uint64_t node) {
    Node set = set_of.get(node);
    for (Node up = 0; (up = parents.get(set)) != set; set = parents.get(set)) parents.set(set, parents.get(up));
    return set;
  };
  for (std::uint64_t i = 0; i < count_; ++i) {
    const std::uint64_t key = key_at(i);
    const Node a = root_of(job_.numbering.layout.stripes[key >> 48].first + (key >> 16 & 0xFFFF));
    const Node b = root_of((key >> 32 & 0xFFFF) * graph.band_nodes + (key & 0xFFFF));
    parents.set(std::max(a, b), std::min(a, b));
  }
  Node components = 0;
  for (Node set = 0; set < sets; ++set) {  // a parent is lower, so it holds its component's number already
    const Node up = parents.get(set);
    parents.set(set, up == set ? components++ : parents.get(up));
  }
  ColumnWriter<Node> column(job_.database);
  for (Node node = 0; node < graph.nodes; ++node) column.push(parents.get(set_of.get(node)));
  graph.components = components;
  graph.component = column.finish();
}

GraphInfo Splice::finish(RepeatMerger& merger) {
  merger_ = &merger;
  const GraphReader old(job_.database, *job_.old);
  const Layout& layout = old.layout();
  for (std::uint64_t stripe = 0; stripe < layout.stripes.size(); ++stripe) {
    for (std::size_t i = 0; i < layout.stripes[stripe].blocks; ++i) {
      job_.context.throw_if_cancelled();
      const Blob blob = old.block(layout.stripes[stripe].first_block + i);
      for (std::string_view block = blob.bytes(); !block.empty();) {
        const Run run = take_run(block);
        advance_to(stripe << 16 | run.band);
        copy(run);
      }
    }
    job_.context.progress({"copying the stored graph", "stripes", stripe + 1, layout.stripes.size()});
  }
  advance_to(std::uint64_t{1} << 32);
  GraphInfo graph = writer_.finish();
  graph.disorder = job_.old->disorder + disorder_;
  find_components(graph);
  return graph;
}

}  // namespace tvgraph
