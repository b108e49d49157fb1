// Forces alone leave a large graph folded over itself, so each component starts from Pivot MDS (Brandes and Pich),
// which gets its outline right. Boost's Fruchterman-Reingold layout then spreads the nodes.
#include "plugin/core/plot/layout.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/fruchterman_reingold.hpp>
#include <boost/graph/topology.hpp>
#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "storage/base/random.h"

namespace tvgraph::plot {
namespace {

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
using Column = std::vector<double>;

// Boost's topologies have walls, along which nodes line up.
struct Plane : boost::rectangle_topology<> {
  Plane() : boost::rectangle_topology<>(0, 0, 1, 1) {}

  static point_type bound(point_type point) { return point; }
  static double norm(point_difference_type v) { return std::max(std::sqrt(v[0] * v[0] + v[1] * v[1]), 1e-12); }
  double distance(point_type a, point_type b) const { return norm(difference(a, b)); }
};

double dot(const Column& a, const Column& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

void add(Column& to, double factor, const Column& column) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * column[i];
}

// The squared distances to pivots that lie far apart, centred in both directions.
std::vector<Column> pivot_columns(const Graph& graph) {
  constexpr std::size_t kPivots = 32;
  const std::size_t size = num_vertices(graph);
  std::vector<Column> columns(std::min(kPivots, size), Column(size));
  Column nearest(size, HUGE_VAL);
  Column mean(size);
  std::vector<boost::default_color_type> colours(size);
  for (Column& column : columns) {
    const std::size_t pivot = std::max_element(nearest.begin(), nearest.end()) - nearest.begin();
    boost::breadth_first_search(
        graph, pivot,
        boost::visitor(boost::make_bfs_visitor(boost::record_distances(column.data(), boost::on_tree_edge())))
            .color_map(colours.data()));
    for (std::size_t i = 0; i < size; ++i) nearest[i] = std::min(nearest[i], column[i]);
    const double mean_square = dot(column, column) / static_cast<double>(size);
    for (double& entry : column) entry = entry * entry - mean_square;
    add(mean, 1 / static_cast<double>(columns.size()), column);
  }
  for (Column& column : columns) add(column, -1, mean);
  return columns;
}

// The two leading singular vectors of those columns, by power iteration.
std::array<Column, 2> principal_axes(const std::vector<Column>& columns, Random& random) {
  constexpr int kIterations = 60;
  const std::size_t size = columns[0].size();
  std::array<Column, 2> axes = {Column(size), Column(size)};
  for (Column& axis : axes) {
    for (double& entry : axis) entry = random.normal();
    for (int i = 0; i < kIterations; ++i) {
      Column next(size);
      for (const Column& column : columns) add(next, dot(column, axis), column);
      if (&axis != axes.data()) add(next, -dot(next, axes[0]), axes[0]);
      const double length = std::sqrt(dot(next, next));
      if (length < 1e-9) break;  // the graph is a line
      std::transform(next.begin(), next.end(), axis.begin(), [&](double entry) { return entry / length; });
    }
  }
  return axes;
}

// Chains that stick far out would leave the rest of the graph a small blot, so the outermost tenth is drawn in.
void pull_in_outliers(std::vector<Point>& points) {
  const auto size = static_cast<double>(points.size());
  Point centre;
  for (const Point& point : points) centre = {centre.x + point.x / size, centre.y + point.y / size};
  Column distances;
  for (const Point& point : points) distances.push_back(std::hypot(point.x - centre.x, point.y - centre.y));
  Column sorted = distances;
  std::sort(sorted.begin(), sorted.end());
  const double inner = sorted[sorted.size() * 9 / 10];
  const double give = inner / 8;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (distances[i] <= inner) continue;
    const double factor = (inner + give * std::log1p((distances[i] - inner) / give)) / distances[i];
    points[i] = {std::lerp(centre.x, points[i].x, factor), std::lerp(centre.y, points[i].y, factor)};
  }
}

std::vector<Point> lay_out_connected(const Graph& graph) {
  constexpr std::size_t kRounds = 300;
  constexpr std::size_t kMostRepellers = 128;
  const std::size_t size = num_vertices(graph);
  if (size == 1) return {{}};
  Random random(1, size);
  const std::array<Column, 2> axes = principal_axes(pivot_columns(graph), random);
  const auto nodes = static_cast<double>(size);
  std::vector<Plane::point_type> places(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t k = 0; k < 2; ++k) places[i][k] = axes.at(k)[i] * nodes + random.normal() / 10;
  }

  // Each round, a node is repelled by a sample that stands for all the others.
  const std::size_t repellers = std::min(size, kMostRepellers);
  const auto pairs = [&](const Graph& /*graph*/, auto repel) {
    for (std::size_t node = 0; node < size; ++node) {
      for (std::size_t i = 0; i < repellers; ++i)
        repel(size == repellers ? i : (random.next() >> 32) * size >> 32, node);
    }
  };
  const double mean_degree = 2 * static_cast<double>(num_edges(graph)) / nodes;
  const auto attraction = [&](auto /*edge*/, double /*k*/, double distance, const Graph& /*graph*/) {
    return distance * distance / mean_degree;
  };
  const auto repulsion = [share = nodes / static_cast<double>(repellers)](auto, auto, double /*k*/, double distance,
                                                                          const Graph& /*graph*/) {
    return share / distance;
  };
  auto cooling = [round = std::size_t{0}, hottest = std::sqrt(nodes) / 4]() mutable {
    const double left = static_cast<double>(kRounds - round++) / kRounds;
    return hottest * left * left;
  };
  std::vector<Plane::point_difference_type> displacements(size);
  boost::fruchterman_reingold_force_directed_layout(graph, places.data(), Plane(), attraction, repulsion, pairs,
                                                    cooling, displacements.data());
  std::vector<Point> points;
  points.reserve(size);
  for (const Plane::point_type& place : places) points.push_back({place[0], place[1]});
  pull_in_outliers(points);
  return points;
}

struct Component {
  std::vector<std::uint32_t> nodes;
  std::vector<Link> links;  // between places in `nodes`
  std::vector<Point> points;
  Point extent;
};

// By falling size.
std::vector<Component> split(std::size_t nodes, std::span<const Link> links) {
  boost::disjoint_sets_with_storage<> sets(nodes);
  for (const Link& link : links) sets.union_set(link.source, link.target);
  std::vector<Component> components(nodes);
  std::vector<std::uint32_t> place(nodes);
  for (std::uint32_t node = 0; node < nodes; ++node) {
    std::vector<std::uint32_t>& members = components[sets.find_set(node)].nodes;
    place[node] = static_cast<std::uint32_t>(members.size());
    members.push_back(node);
  }
  for (const Link& link : links)
    components[sets.find_set(link.source)].links.push_back({place[link.source], place[link.target]});
  std::erase_if(components, [](const Component& component) { return component.nodes.empty(); });
  std::stable_sort(components.begin(), components.end(),
                   [](const Component& a, const Component& b) { return a.nodes.size() > b.nodes.size(); });
  return components;
}

// Moves the points into a box at the origin that has room for their number, and returns its far corner.
Point fit(std::vector<Point>& points) {
  Point low = points[0];
  Point high = points[0];
  for (const Point& point : points) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  const double longer = std::max({high.x - low.x, high.y - low.y, 1e-9});
  const double scale = 1.3 * (std::sqrt(static_cast<double>(points.size())) - 1) / longer;
  for (Point& point : points) point = {(point.x - low.x) * scale, (point.y - low.y) * scale};
  return {(high.x - low.x) * scale, (high.y - low.y) * scale};
}

}  // namespace

std::vector<Point> lay_out(std::size_t nodes, std::span<const Link> links) {
  constexpr double kGap = 1.1;
  std::vector<Component> components = split(nodes, links);
  double area = 0;
  for (Component& component : components) {
    Graph graph(component.nodes.size());
    for (const Link& link : component.links) add_edge(link.source, link.target, graph);
    component.points = lay_out_connected(graph);
    component.extent = fit(component.points);
    area += (component.extent.x + kGap) * (component.extent.y + kGap);
  }

  // Centred rows of components. A much smaller one starts a new row, as it would waste the height of this one.
  const double width = std::sqrt(1.5 * area);
  std::vector<Point> points(nodes);
  double top = 0;
  for (auto first = components.begin(); first != components.end();) {
    Point row = first->extent;
    auto last = first + 1;
    for (; last != components.end() && row.x + kGap + last->extent.x <= width; ++last) {
      if (first->nodes.size() > 10 * last->nodes.size() && 2 * first->nodes.size() > nodes) break;
      row = {row.x + kGap + last->extent.x, std::max(row.y, last->extent.y)};
    }
    for (double left = -row.x / 2; first != last; left += first->extent.x + kGap, ++first) {
      for (std::size_t i = 0; i < first->nodes.size(); ++i)
        points[first->nodes[i]] = {left + first->points[i].x, top + (row.y - first->extent.y) / 2 + first->points[i].y};
    }
    top += row.y + kGap;
  }
  return points;
}

}  // namespace tvgraph::plot
