#include "algorithms/engine/plan.h"

#include <algorithm>

#include "algorithms/engine/block_feed.h"
#include "storage/base/context.h"

namespace tvgraph {
namespace {

constexpr std::size_t kPageBytes = 512 * kKiB;
constexpr std::size_t kPagesBytes = 8 * kMiB;  // a page of every field, which each worker needs room for
constexpr std::size_t kMostPageRows = 32768;
constexpr std::size_t kMostWritten = 4;  // wide fields that one pass writes
// Each worker has a file open for every stored field that it writes, and descriptors may be few.
constexpr std::size_t kMostWritingWorkers = 8;
constexpr std::size_t kPlacesShare = 200;  // one part in this many, for where stored pages lie

Node widest_stripe_of(const Layout& layout) {
  Node widest = 1;
  for (const Stripe& stripe : layout.stripes) widest = std::max(widest, stripe.rows);
  return widest;
}

// What one worker needs, and what all share.
struct Costs {
  Node page_rows = 0;
  Node widest_stripe = 0;
  std::size_t shared = 0;  // the layout, and where each stripe's state and totals are
  std::size_t sums = 0;
  std::size_t feed = 0;
  std::size_t pages = 0;           // only when some state is stored
  std::size_t gathered_pages = 0;  // the part of that which is only for when the gathered fields are
  std::size_t writers = 0;         // likewise

  Costs(const GraphReader& graph, const Footprint& footprint) {
    const Layout& layout = graph.layout();
    const Shape row = footprint.row();
    widest_stripe = widest_stripe_of(layout);
    feed = BlockFeed::bytes(graph);
    page_rows = page_rows_of(layout, footprint);

    const std::size_t sum_bytes = row.row_bytes() + row.one_per_slice().row_bytes();
    const std::size_t wide_fields = footprint.gathered_rows + footprint.other_rows + kMostWritten;
    shared = (32 + TableScan::kBytesPerValue) * layout.blocks.size() +
             layout.stripes.size() *
                 (16 * row.slices * wide_fields + 32 * std::max(footprint.columns, footprint.sparse_columns));
    sums = widest_stripe * sum_bytes;
    // One page of each field is computed on, while the next arrives. No pass reads all the fields.
    const std::size_t arriving = std::min(footprint.bytes(), kMostWritten * row.row_bytes());
    pages = page_rows * (footprint.bytes() + sum_bytes) + page_rows * arriving + kMostWritten * TableScan::kMargin;
    gathered_pages = page_rows * (footprint.gathered_bytes() + sum_bytes);
    const std::size_t copies = row.slices > 1 ? 2 : 1;  // a slice of a wider row is packed first
    writers = kMostWritten * (TableWriter::kMemory + copies * page_rows * row.slice_bytes());
  }
};

std::size_t less(std::size_t bytes, std::size_t taken) { return bytes - std::min(bytes, taken); }

// Each node's pair is copied once a gather, which a few arcs must repay.
std::size_t pair_bytes_for(const GraphInfo& graph, const Footprint& footprint, std::uint64_t halo_nodes) {
  constexpr std::uint64_t kLeastArcs = 5;
  const std::uint64_t nodes = graph.nodes + halo_nodes;
  return footprint.gathers_pairs && 2 * graph.edges >= kLeastArcs * nodes ? 2 * footprint.real_bytes * nodes : 0;
}

// For one worker, beside the sums of a stripe. A small graph has only small batches.
std::size_t batch_bytes_for(const GraphInfo& graph, const Footprint& footprint, const Costs& worker) {
  if (!gains_from_batches(graph, footprint.row())) return 0;
  return less(
      std::min<std::uint64_t>(kBatchBytes, (graph.adjacency_bytes + graph.nodes * footprint.row().row_bytes()) / 8),
      worker.sums);
}

// `windowed` is for gathers that must go window by window whatever the memory.
Plan divide(const GraphReader& graph, const Footprint& footprint, std::size_t workspace, std::size_t threads,
            bool windowed) {
  const Costs worker(graph, footprint);
  const std::uint64_t nodes = graph.info().nodes;
  threads = std::clamp<std::size_t>(graph.layout().stripes.size(), 1, threads);
  workspace = less(workspace, worker.shared);
  Plan plan{.page_rows = worker.page_rows, .widest_stripe = worker.widest_stripe};

  // All state in memory, with fewer threads if need be.
  plan.workers = std::min(threads, less(workspace, nodes * footprint.bytes()) / (worker.sums + worker.feed));
  if (2 * plan.workers > threads && !windowed) {
    const std::size_t spare = workspace - nodes * footprint.bytes() - plan.workers * (worker.sums + worker.feed);
    plan.scratch_bytes =
        plan.workers * worker.sums + std::min(spare, plan.workers * batch_bytes_for(graph.info(), footprint, worker));
    plan.resident_bytes = workspace - plan.scratch_bytes - plan.workers * worker.feed;
    plan.gathered_bytes = nodes * footprint.gathered_bytes();
    return plan;
  }

  // Workers get a third of the memory, or all that the gathered fields leave.
  const std::size_t each = worker.feed + worker.pages + worker.writers;
  const std::size_t left = less(workspace - workspace / kPlacesShare, nodes * footprint.gathered_bytes());
  const std::size_t affordable = std::max(workspace / 3 / each, left / (each - worker.gathered_pages + worker.sums));
  plan.workers = std::clamp<std::size_t>(affordable, 1, std::min(threads, kMostWritingWorkers));
  workspace = less(workspace, plan.workers * (worker.feed + worker.writers));
  const std::size_t fields =
      footprint.gathered_rows + footprint.gathered_scalars + footprint.other_rows + footprint.other_scalars;
  plan.most_values_read_ahead = workspace / kPlacesShare / (fields + 1) / TableScan::kBytesPerValue;
  workspace -= workspace / kPlacesShare;
  plan.scratch_bytes = plan.workers * (worker.sums + worker.pages - worker.gathered_pages);
  plan.gathered_bytes = nodes * footprint.gathered_bytes();
  if (plan.scratch_bytes + plan.gathered_bytes > workspace || windowed) {
    // Gathers go window by window, and the larger the windows, the fewer times the state is read.
    plan.scratch_bytes = std::max(workspace / 4 * 3, plan.workers * worker.pages);
    plan.gathered_bytes = 0;
  }
  plan.resident_bytes = less(workspace, plan.scratch_bytes);
  return plan;
}

}  // namespace

Node page_rows_of(const Layout& layout, const Footprint& footprint) {
  const std::size_t rows = std::clamp<std::size_t>(
      std::min(kPageBytes / footprint.row().row_bytes(), kPagesBytes / std::max<std::size_t>(footprint.bytes(), 1)), 1,
      kMostPageRows);
  return std::min(static_cast<Node>(rows), widest_stripe_of(layout));
}

Plan Plan::make(const GraphReader& graph, const Footprint& footprint, std::size_t workspace, std::size_t threads,
                std::uint64_t halo_nodes) {
  const std::size_t halo = halo_nodes * (footprint.row().row_bytes() + footprint.real_bytes);
  Plan plan = divide(graph, footprint, less(workspace, halo), threads, false);
  if (halo > 0 && (plan.gathered_bytes == 0 || halo >= workspace)) {
    plan = divide(graph, footprint, workspace, threads, true);
    plan.halo_resident = false;
  }
  // Pairs come after the fields, and before the adjacency.
  const std::size_t pairs = pair_bytes_for(graph.info(), footprint, halo_nodes);
  if (plan.gathered_bytes > 0 && graph.info().nodes * footprint.bytes() + pairs <= plan.resident_bytes) {
    plan.pair_bytes = pairs;
    plan.resident_bytes -= pairs;
  }
  return plan;
}

MemoryEstimate MemoryEstimate::of(const GraphReader& graph, const Footprint& footprint, std::size_t threads) {
  const Costs worker(graph, footprint);
  const std::uint64_t state = footprint.reserved_bytes + worker.shared + threads * (worker.sums + worker.feed) +
                              graph.info().nodes * footprint.bytes();
  return {state, state + pair_bytes_for(graph.info(), footprint, 0) +
                     threads * batch_bytes_for(graph.info(), footprint, worker) + graph.info().adjacency_bytes};
}

}  // namespace tvgraph
