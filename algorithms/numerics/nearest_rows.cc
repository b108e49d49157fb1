// A breadth-first search. The stored adjacency cannot give one node's arcs, so those into blank rows are first sorted
// into lists.
#include "algorithms/numerics/nearest_rows.h"

#include <algorithm>

#include "storage/base/paged_file.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph {
namespace {

class NearestRows : public Rewrite {
 public:
  NearestRows(const Database& database, const Engine& engine, std::size_t row_bytes, std::size_t memory, Grace& grace)
      : graph_(database, engine.graph()),
        context_({memory, engine.context().threads(), engine.context().temp_dir()}),
        grace_(grace),
        nodes_(static_cast<Node>(engine.graph().nodes)),
        row_bytes_(row_bytes),
        share_(memory / 8),
        rows_(nodes_ * row_bytes, share_, context_.temp_dir()),
        origins_(nodes_, 2 * share_, context_.temp_dir()) {}

  void read(const Page& page, const char* rows) override {
    grace_.check();
    for (Node node = page.first; node < page.first + page.rows; ++node, rows += row_bytes_) {
      if (std::all_of(rows, rows + row_bytes_, [](char byte) { return byte == 0; })) continue;
      rows_.write(node * row_bytes_, rows, row_bytes_);
      origins_.set(node, node + 1);
    }
  }

  void write(const Page& page, char* rows) override {
    if (page.first == 0) search();
    grace_.check();
    for (Node node = page.first; node < page.first + page.rows; ++node, rows += row_bytes_) {
      const Node origin = origins_.get(node);
      rows_.read((origin == 0 ? node : origin - 1) * row_bytes_, rows, row_bytes_);
    }
  }

 private:
  // Each node's blank neighbours, end to end.
  struct Lists {
    PagedArray<std::uint64_t> ends;
    PagedArray<Node> neighbours;
  };

  Lists list_blank_neighbours() {
    NumberSorter<std::uint64_t> arcs(context_, 2 * share_ + kMiB);
    for (const Stripe& stripe : graph_.layout().stripes) {
      grace_.check();
      graph_.for_each_arc(stripe, [&](Node row, Node column, float /*weight*/) {
        if (origins_.get(row) == 0) arcs.add(std::uint64_t{column} << 32 | row);
      });
    }
    Lists lists{{nodes_, share_, context_.temp_dir()}, {arcs.size(), share_, context_.temp_dir()}};
    std::uint64_t count = 0;
    Node node = 0;
    arcs.drain([&](std::span<const std::uint64_t> batch) {
      grace_.check();
      for (const std::uint64_t arc : batch) {
        while (node < arc >> 32) lists.ends.set(node++, count);
        lists.neighbours.set(count++, static_cast<Node>(arc));
      }
    });
    while (node < nodes_) lists.ends.set(node++, count);
    return lists;
  }

  void search() {
    constexpr Node kBetweenChecks = 4096;
    Lists lists = list_blank_neighbours();
    PagedArray<Node> queue(nodes_, share_, context_.temp_dir());
    Node queued = 0;
    for (Node node = 0; node < nodes_; ++node) {
      if (origins_.get(node) != 0) queue.set(queued++, node);
    }
    for (Node next = 0; next < queued; ++next) {
      if (next % kBetweenChecks == 0) grace_.check();
      const Node node = queue.get(next);
      const Node origin = origins_.get(node);
      const std::uint64_t end = lists.ends.get(node);
      for (std::uint64_t i = node == 0 ? 0 : lists.ends.get(node - 1); i < end; ++i) {
        const Node neighbour = lists.neighbours.get(i);
        if (origins_.get(neighbour) != 0) continue;
        origins_.set(neighbour, origin);
        queue.set(queued++, neighbour);
      }
    }
  }

  GraphReader graph_;
  Context context_;  // which is never cancelled, so that only the grace stops the work
  Grace& grace_;
  Node nodes_;
  std::size_t row_bytes_;
  std::size_t share_;  // of the memory
  PagedFile rows_;
  PagedArray<Node> origins_;  // one more than the node whose row each takes; 0 for none yet
};

}  // namespace

void copy_nearest_rows(Engine& engine, const Database& database, State& rows) {
  engine.rewrite(rows, [&](std::size_t memory, Grace& grace) {
    return std::make_unique<NearestRows>(database, engine, rows.shape().row_bytes(), memory, grace);
  });
}

}  // namespace tvgraph
