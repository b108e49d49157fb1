// The drawing: of every node in a small graph, and of the labels and the weight between them in a large one.
#include <fmt/format.h>

#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "storage/base/text.h"
#include "storage/store/node_file.h"

namespace tvgraph::report {
namespace {

constexpr std::uint64_t kMostNodesDrawn = 5000;
constexpr std::uint64_t kMostEdgesDrawn = 60000;
constexpr double kWidth = 960;

std::string tip_of(const Subject& subject, Node node, const ResultRow& row) {
  constexpr std::size_t kLongest = 60;
  const std::string id = plot::escape(subject.dictionary.id(node), kLongest);
  if (!row.labelled()) return id + ": no label";
  const std::string label =
      row.scores.empty() ? plot::show(row.value, 6) : plot::escape(subject.result.classes()[row.label], kLongest);
  if (row.seed()) return fmt::format("{}: {} (seed)", id, label);
  if (row.scores.empty()) return fmt::format("{}: {}", id, label);
  return fmt::format("{}: {} ({:.2f})", id, label, row.scores[row.label]);
}

std::string legend(const Survey& survey) {
  std::string entries;
  for (const plot::DrawnGroup& group : survey.groups) {
    if (group.nodes > 0) entries += fmt::format("<span>{}{}</span>", swatch(group.colour), typed(group.name));
  }
  return fmt::format(
      R"(<div class="legend">{}<span><svg class="swatch" viewBox="0 0 14 14" aria-hidden="true">{}</svg>seed</span></div>)",
      entries, plot::diamond({7, 7}, 6, "none"));
}

std::string draw_nodes(const Subject& subject, const GraphReader& graph) {
  constexpr double kMostHeight = 860;
  std::vector<plot::DrawnNode> nodes;
  for (Node node = 0; node < graph.info().nodes; ++node) {
    const ResultRow row = subject.result.row(node);
    nodes.push_back(
        {subject.survey.groups[subject.survey.group_of(row)].colour, row.seed(), tip_of(subject, node, row)});
  }
  std::vector<plot::Link> links;
  for (const Stripe& stripe : graph.layout().stripes) {
    graph.for_each_arc(stripe, [&](Node row, Node column, float /*weight*/) {
      if (row < column) links.push_back({row, column});
    });
  }
  const std::vector<plot::Point> places = plot::lay_out(nodes.size(), links);
  return legend(subject.survey) + plot::draw_graph(nodes, places, links, kWidth, kMostHeight).element() +
         caption("Nodes are placed by their edges alone, not by their labels. Rest the pointer on one for its id.");
}

std::string draw_labels(const Subject& subject, const GraphReader& graph) {
  // Groups with no node are left out.
  std::vector<plot::DrawnGroup> groups;
  std::vector<std::uint8_t> places;
  for (const plot::DrawnGroup& group : subject.survey.groups) {
    places.push_back(static_cast<std::uint8_t>(groups.size()));
    if (group.nodes > 0) groups.push_back(group);
  }
  NodeFile<std::uint8_t> members(subject.context);
  for (Node node = 0; node < graph.info().nodes; ++node)
    members.push(places[subject.survey.group_of(subject.result.row(node))]);
  std::vector<double> weights(groups.size() * groups.size());
  sweep_arcs(
      graph, members, subject.context,
      [&](Node /*row*/, std::size_t own, std::size_t other, float weight) {
        weights[own * groups.size() + other] += weight;
      },
      [](const Stripe& /*stripe*/) {});
  const std::string_view measure = graph.info().weighted() ? "weight" : "number";
  return plot::draw_groups(groups, weights, kWidth).element() +
         caption(fmt::format(
             "The graph is too large to draw node by node. Each disc is the nodes of one colour, and each line the "
             "edges between two, with their {0}. “Inside” is the share of a disc's edges, by {0}, that stay in it.",
             measure));
}

}  // namespace

std::string graph_section(const Subject& subject) {
  const GraphReader graph(subject.store.database(), subject.store.graph());
  const bool small = graph.info().nodes <= kMostNodesDrawn && graph.info().edges <= kMostEdgesDrawn;
  return section("graph", "The graph", small ? draw_nodes(subject, graph) : draw_labels(subject, graph));
}

}  // namespace tvgraph::report
