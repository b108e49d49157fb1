// Union-find, on as many nodes at a time as fit in memory, after Sibeyn's node reduction. Windows of nodes are taken
// from the highest down. Each node comes to point at a lower one of its component, and a link that would join two nodes
// below the window is handed down as an edge. A second sweep, upwards, turns the pointers into component numbers.
#include "storage/ingest/components.h"

#include <numeric>

#include "storage/base/buffer.h"
#include "storage/base/spill.h"
#include "storage/store/column.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {
namespace {

struct Window {
  Node first;
  Node end;
  std::uint64_t saved = 0;  // where its parents stand in the spill

  Node size() const { return end - first; }
};

struct Link {
  Node high;
  Node low;
};

class Forest {
 public:
  Forest(const Window& window, Spill& handed_down)
      : first_(window.first), parents_(window.size()), below_(handed_down) {
    std::iota(parents_.begin(), parents_.end(), first_);
  }

  void join(Node a, Node b) {
    a = root(a);
    b = root(b);
    if (a == b) return;
    const Link link{std::max(a, b), std::min(a, b)};
    if (link.high >= first_) {
      parent(link.high) = link.low;
    } else {
      below_.put(link);
    }
  }

  // Each node's parent is then its component's lowest node, or a node below the window.
  std::span<const Node> flatten() {
    for (Node& up : parents_) up = root(up);
    return parents_.first(parents_.size());
  }

 private:
  Node& parent(Node node) { return parents_[node - first_]; }

  // Stops at the first node below the window, and halves the path.
  Node root(Node node) {
    while (node >= first_ && parent(node) != node) {
      Node& up = parent(node);
      if (up >= first_) up = parent(up);
      node = up;
    }
    return node;
  }

  Node first_;
  Buffer<Node> parents_;
  Spill& below_;
};

Spill link_windows(const GraphReader& graph, std::vector<Window>& windows, const Context& context) {
  const Layout& layout = graph.layout();
  Spill parents(context.temp_dir());
  Spill pending(context.temp_dir());
  std::size_t stripes_done = 0;
  for (auto window = windows.rbegin(); window != windows.rend(); ++window) {
    const Spill from_above = std::exchange(pending, Spill(context.temp_dir()));
    Forest forest(*window, pending);
    for (std::size_t i = layout.stripe_of(window->first); i <= layout.stripe_of(window->end - 1); ++i) {
      context.throw_if_cancelled();
      graph.for_each_arc(layout.stripes[i], [&](Node row, Node column, float /*weight*/) {
        if (column < row) forest.join(row, column);
      });
      context.progress({"finding components", "stripes", ++stripes_done, layout.stripes.size()});
    }
    for (SpillReader links(from_above); !links.done();) {
      const auto link = links.get<Link>();
      forest.join(link.high, link.low);
    }
    window->saved = parents.size();
    const std::span<const Node> flat = forest.flatten();
    parents.append(flat.data(), flat.size_bytes());
  }
  return parents;
}

}  // namespace

void find_components(Database& database, GraphInfo& graph, const Context& context) {
  // The second sweep holds three arrays. Windows are whole bands, so that no stripe lies in two.
  const std::uint64_t bands = std::max<std::uint64_t>(context.workspace() / 4 / sizeof(Node) / graph.band_nodes, 1);
  std::vector<Window> windows;
  for (std::uint64_t first = 0; first < graph.nodes; first += bands * graph.band_nodes) {
    windows.push_back(
        {static_cast<Node>(first), static_cast<Node>(std::min(graph.nodes, first + bands * graph.band_nodes))});
  }
  const Spill saved_parents = link_windows(GraphReader(database, graph), windows, context);

  const Buffer<Node> parents(windows[0].size());
  const Buffer<Node> labels(windows[0].size());
  const Buffer<Node> lower_labels(windows[0].size());
  Spill saved_labels(context.temp_dir());
  ColumnWriter<Node> column(database);
  Node components = 0;
  for (const Window& window : windows) {
    saved_parents.read(window.saved, parents.data(), window.size() * sizeof(Node));
    for (const Window* lower = windows.data(); lower != &window; ++lower) {
      context.throw_if_cancelled();
      saved_labels.read(lower->first * sizeof(Node), lower_labels.data(), lower->size() * sizeof(Node));
      for (Node i = 0; i < window.size(); ++i) {
        if (parents[i] - lower->first < lower->size()) labels[i] = lower_labels[parents[i] - lower->first];
      }
    }
    for (Node i = 0; i < window.size(); ++i) {
      if (parents[i] >= window.first) {
        labels[i] = parents[i] == window.first + i ? components++ : labels[parents[i] - window.first];
      }
      column.push(labels[i]);
    }
    if (&window != &windows.back()) saved_labels.append(labels.data(), window.size() * sizeof(Node));
  }
  graph.components = components;
  graph.component = column.finish();
}

}  // namespace tvgraph
