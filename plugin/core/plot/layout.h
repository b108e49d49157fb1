#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace tvgraph::plot {

struct Point {
  double x = 0;
  double y = 0;
};

struct Link {
  std::uint32_t source = 0;
  std::uint32_t target = 0;
};

// Places each node so that neighbours lie close, with each component in a box of its own and about one unit of area a
// node. The same graph always gets the same places. Takes time in proportion to nodes and links: about a second for
// a few thousand nodes.
std::vector<Point> lay_out(std::size_t nodes, std::span<const Link> links);

}  // namespace tvgraph::plot
