#include "storage/ingest/arcs.h"

#include <fmt/format.h>

#include <bit>
#include <limits>

#include "storage/base/text.h"
#include "storage/ingest/splice.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {
namespace {

// An arc is its key, or its key and its weight. Positive doubles sort as their bits do, so repeats come lightest first
// and combine alike in both directions.
std::uint64_t key_of(std::uint64_t arc) { return arc; }
std::uint64_t key_of(const Wide& arc) { return arc.high; }
double weight_of(std::uint64_t /*arc*/) { return 1; }
double weight_of(const Wide& arc) { return std::bit_cast<double>(arc.low); }
void add_arc(NumberSorter<std::uint64_t>& arcs, std::uint64_t key, double /*weight*/) { arcs.add(key); }
void add_arc(NumberSorter<Wide>& arcs, std::uint64_t key, double weight) {
  arcs.add({.low = std::bit_cast<std::uint64_t>(weight), .high = key});
}

struct Job : ArcJob {
  std::uint64_t address(Node node) const { return ArcKey::address(node, numbering.layout, geometry.band_nodes); }

  template <class Arc>
  GraphInfo write_adjacency() const {
    std::size_t widest_epoch = 0;
    for (const EdgeLog::Epoch& epoch : log.epochs()) widest_epoch = std::max<std::size_t>(widest_epoch, epoch.nodes);
    const std::size_t spare = context.workspace() / 8 * (splices ? 3 : 7);
    NumberSorter<Arc> arcs(context, spare - std::min(widest_epoch * sizeof(std::uint64_t), spare / 2));
    if (old != nullptr && !splices) add_old_arcs(arcs);
    neighbours != nullptr ? add_neighbour_arcs(arcs) : add_new_arcs(arcs);
    RepeatMerger merger(rule);
    GraphInfo graph;
    if (splices) {
      Splice splice(*this, arcs.size());
      for_each_repeats(arcs, [&](const Repeats& arc) { splice.add(arc); });
      graph = splice.finish(merger);
    } else {
      AdjacencyWriter writer(database, numbering.layout, geometry);
      for_each_repeats(arcs, [&](const Repeats& arc) { writer.push(arc.key, merger.weight_of(arc)); });
      graph = writer.finish();
    }
    merger.report(context);
    return graph;
  }

  template <class Arc>
  void add_old_arcs(NumberSorter<Arc>& arcs) const {
    const GraphReader graph(database, *old);
    for (const Stripe& stripe : graph.layout().stripes) {
      Node last_row = stripe.first;
      std::uint64_t from = address(last_row);
      graph.for_each_arc(stripe, [&](Node row, Node column, float weight) {
        if (row != last_row) from = address(last_row = row);
        const std::uint64_t to = std::uint64_t{column / geometry.band_nodes} << 32 | column % geometry.band_nodes;
        add_arc(arcs, ArcKey::between(from, to), weight);
      });
      context.progress({"reading the stored graph", "arcs", arcs.size(), 2 * old->edges});
      context.throw_if_cancelled();
    }
  }

  template <class Arc>
  void add_new_arcs(NumberSorter<Arc>& arcs) const {
    SpillReader numbers(numbering.numbers);
    std::uint64_t done = 0;
    for (const EdgeLog::Epoch& epoch : log.epochs()) {
      const Buffer<std::uint64_t> addresses(epoch.nodes);
      for (std::uint64_t& entry : addresses) entry = address(numbers.get<Node>());
      log.replay(epoch, [&](std::span<const std::uint32_t> ends, std::span<const double> weights) {
        constexpr std::size_t kAhead = 32;
        for (std::size_t i = 0; i < ends.size(); i += 2) {
          if (i + kAhead < ends.size()) {
            __builtin_prefetch(&addresses[ends[i + kAhead]]);
            __builtin_prefetch(&addresses[ends[i + kAhead + 1]]);
          }
          const std::uint64_t source = addresses[ends[i]];
          const std::uint64_t target = addresses[ends[i + 1]];
          const double given = weights.empty() ? 1 : weights[i / 2];
          const double weight = distance_scale ? similarity_of(given, *distance_scale) : given;
          add_arc(arcs, ArcKey::between(source, target), weight);
          add_arc(arcs, ArcKey::between(target, source), weight);
        }
        context.progress({"sorting edges", "edges", done += ends.size() / 2, log.edges()});
        context.throw_if_cancelled();
      });
    }
  }

  template <class Arc>
  void add_neighbour_arcs(NumberSorter<Arc>& arcs) const {
    for (SpillReader edges = neighbours->edges(); !edges.done();) {
      const auto [from, to, weight] = edges.get<NeighbourGraph::Edge>();
      add_arc(arcs, ArcKey::between(address(from), address(to)), weight);
      add_arc(arcs, ArcKey::between(address(to), address(from)), weight);
    }
  }

  template <class Arc, class Write>
  void for_each_repeats(NumberSorter<Arc>& arcs, const Write& write) const {
    const std::uint64_t total = arcs.size();
    std::uint64_t done = 0;
    Repeats current;
    arcs.drain([&](std::span<const Arc> batch) {
      for (const Arc& arc : batch) {
        if (key_of(arc) != current.key || current.count == 0) {
          if (current.count > 0) write(current);
          current = {.key = key_of(arc), .lightest = weight_of(arc)};
        }
        ++current.count;
        current.sum += current.heaviest = weight_of(arc);
      }
      context.progress({"writing", "arcs", done += batch.size(), total});
    });
    if (current.count > 0) write(current);
  }
};

}  // namespace

float RepeatMerger::weight_of(const Repeats& arc) {
  using Limits = std::numeric_limits<float>;
  double weight = rule_ == Duplicates::kMax ? arc.heaviest : arc.lightest;
  if (rule_ == Duplicates::kSum) weight = arc.sum;
  if (rule_ == Duplicates::kMean) weight = arc.sum / static_cast<double>(arc.count);
  if (weight > Limits::max())
    throw InputError("repeated edges add up to a weight over the limit of 3.4e38; scale the weights down");
  raised_ += weight < Limits::min() ? 1 : 0;
  return std::max(static_cast<float>(weight), Limits::min());
}

void RepeatMerger::report(const Context& context) const {
  if (raised_ > 0)
    context.warn(fmt::format("{} raised to 1.2e-38, the least that is stored", counted(raised_ / 2, "weight")));
}

GraphInfo write_arcs(const ArcJob& job) {
  const bool weighted = job.neighbours != nullptr || job.distance_scale || job.log.weighted() ||
                        (job.old != nullptr && job.old->weighted());
  return weighted ? Job{job}.write_adjacency<Wide>() : Job{job}.write_adjacency<std::uint64_t>();
}

}  // namespace tvgraph
