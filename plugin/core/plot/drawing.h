#pragma once

#include <span>
#include <string>

#include "plugin/core/plot/layout.h"
#include "plugin/core/plot/markup.h"

namespace tvgraph::plot {

struct DrawnNode {
  std::string colour;
  bool seed = false;
  std::string tip;  // markup; shown when the pointer rests on the node
};

// Nodes as dots and seeds as outlined diamonds, in a picture of that width and at most that height.
Picture draw_graph(std::span<const DrawnNode> nodes, std::span<const Point> places, std::span<const Link> links,
                   double width, double most_height);

// A seed's mark.
std::string diamond(Point centre, double radius, std::string_view colour, std::string_view inside = {});

struct DrawnGroup {
  std::string colour;
  std::string name;  // plain text
  std::uint64_t nodes = 0;
};

// Groups of nodes as discs on a ring. weights[a * groups + b] is the weight of the arcs from group a to group b.
Picture draw_groups(std::span<const DrawnGroup> groups, std::span<const double> weights, double width);

}  // namespace tvgraph::plot
