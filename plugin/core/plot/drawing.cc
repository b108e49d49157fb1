#include "plugin/core/plot/drawing.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "storage/base/text.h"

namespace tvgraph::plot {
namespace {

std::string title(std::string_view markup) { return markup.empty() ? "" : fmt::format("<title>{}</title>", markup); }

std::string draw_links(std::span<const Point> points, std::span<const Link> links) {
  // Lines of one path do not darken where they cross, and a very long path is slow to paint.
  constexpr std::size_t kLinksPerPath = 500;
  const double opacity = std::clamp(18 / std::sqrt(static_cast<double>(links.size() + 1)), 0.06, 0.4);
  std::string markup = fmt::format(R"(<g class="edges" stroke-opacity="{:.2f}" stroke-width="0.8">)", opacity);
  for (std::size_t first = 0; first < links.size(); first += kLinksPerPath) {
    markup += R"(<path d=")";
    for (const Link& link : links.subspan(first, std::min(kLinksPerPath, links.size() - first))) {
      const Point from = points[link.source];
      const Point to = points[link.target];
      markup += fmt::format("M{:.1f} {:.1f} {:.1f} {:.1f}", from.x, from.y, to.x, to.y);
    }
    markup += R"("/>)";
  }
  return markup + "</g>";
}

// The median distance from a point to the nearest other.
double usual_spacing(std::span<const Point> points) {
  std::vector<double> squares;
  for (const Point& from : points) {
    double least = HUGE_VAL;
    for (const Point& to : points) {
      if (&to != &from) least = std::min(least, (to.x - from.x) * (to.x - from.x) + (to.y - from.y) * (to.y - from.y));
    }
    squares.push_back(least);
  }
  std::sort(squares.begin(), squares.end());
  return std::sqrt(squares[squares.size() / 2]);
}

struct Tie {
  std::size_t a;
  std::size_t b;
  double weight;
};

std::string draw_ties(std::span<const DrawnGroup> groups, std::span<const Point> centres,
                      std::span<const double> weights) {
  constexpr std::size_t kMostNumbered = 8;
  std::vector<Tie> ties;
  for (std::size_t a = 0; a < groups.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (weights[a * groups.size() + b] > 0) ties.push_back({a, b, weights[a * groups.size() + b]});
    }
  }
  std::stable_sort(ties.begin(), ties.end(), [](const Tie& p, const Tie& q) { return p.weight > q.weight; });
  std::string lines;
  std::string numbers;
  for (std::size_t i = 0; i < ties.size(); ++i) {
    const Tie& tie = ties[i];
    const Point from = centres[tie.a];
    const Point to = centres[tie.b];
    lines += fmt::format(
        R"(<path class="edges" stroke-opacity="0.35" stroke-width="{:.1f}" d="M{:.1f} {:.1f} {:.1f} {:.1f}">{}</path>)",
        std::max(14 * tie.weight / ties[0].weight, 0.5), from.x, from.y, to.x, to.y,
        title(fmt::format("{} – {}: {}", escape(groups[tie.a].name, 80), escape(groups[tie.b].name, 80),
                          show(tie.weight))));
    if (i >= kMostNumbered) continue;
    const double along = 2 * (tie.a - tie.b) == groups.size() && groups.size() > 2 ? 0.36 : 0.5;  // diameters cross
    numbers += fmt::format(R"(<text class="halo" x="{:.1f}" y="{:.1f}" text-anchor="middle">{}</text>)",
                           std::lerp(from.x, to.x, along), std::lerp(from.y, to.y, along) + 4, show(tie.weight, 3));
  }
  return lines + numbers;
}

}  // namespace

std::string diamond(Point centre, double radius, std::string_view colour, std::string_view inside) {
  return fmt::format(
      R"(<path class="seed {0}" stroke-width="{4:.1f}" d="M{1:.1f} {2:.1f}l{3:.1f} {3:.1f} -{3:.1f} {3:.1f} -{3:.1f} -{3:.1f}z">{5}</path>)",
      colour, centre.x, centre.y - radius, radius, std::min(radius / 5, 1.6), inside);
}

Picture draw_graph(std::span<const DrawnNode> nodes, std::span<const Point> places, std::span<const Link> links,
                   double width, double most_height) {
  constexpr double kMargin = 16;
  constexpr double kMostScale = 90;  // a handful of nodes need not fill the page
  const auto [left, right] =
      std::minmax_element(places.begin(), places.end(), [](Point a, Point b) { return a.x < b.x; });
  const auto [top, bottom] =
      std::minmax_element(places.begin(), places.end(), [](Point a, Point b) { return a.y < b.y; });
  const double scale = std::min({(width - 2 * kMargin) / std::max(right->x - left->x, 1.0),
                                 (most_height - 2 * kMargin) / std::max(bottom->y - top->y, 1.0), kMostScale});
  std::vector<Point> points;
  points.reserve(places.size());
  for (const Point& place : places)
    points.push_back({width / 2 + (place.x - (left->x + right->x) / 2) * scale, kMargin + (place.y - top->y) * scale});

  const double radius = std::clamp(0.36 * usual_spacing(points), nodes.size() > 500 ? 2.2 : 3.2, 7.0);
  const auto seeds = std::count_if(nodes.begin(), nodes.end(), [](const DrawnNode& node) { return node.seed; });
  const double seed_radius = std::max(1.7 * radius, std::min(80 / std::sqrt(static_cast<double>(seeds + 1)), 7.0));
  std::string dots;
  std::string diamonds;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].seed) {
      diamonds += diamond(points[i], seed_radius, nodes[i].colour, title(nodes[i].tip));
    } else {
      dots += fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="{:.1f}">{}</circle>)", nodes[i].colour,
                          points[i].x, points[i].y, radius, title(nodes[i].tip));
    }
  }
  return {width, (bottom->y - top->y) * scale + 2 * kMargin, "The graph, coloured by label",
          draw_links(points, links) + dots + diamonds};
}

Picture draw_groups(std::span<const DrawnGroup> groups, std::span<const double> weights, double width) {
  constexpr double kLargestDisc = 36;
  constexpr double kMargin = kLargestDisc + 48;  // for a disc, and its two lines of text
  const double ring = groups.size() == 1 ? 0 : std::min(110 + 12 * static_cast<double>(groups.size()), 210.0);
  const double half_height = (groups.size() == 2 ? 0 : ring) + kMargin;
  std::uint64_t largest = 1;
  for (const DrawnGroup& group : groups) largest = std::max(largest, group.nodes);

  std::vector<Point> centres;
  std::string discs;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const double angle = std::numbers::pi * (1 + 2 * static_cast<double>(i) / static_cast<double>(groups.size()));
    const Point out = {std::cos(angle), std::sin(angle)};
    const Point centre = centres.emplace_back(Point{width / 2 + ring * out.x, half_height + ring * out.y});
    const double radius =
        std::max(kLargestDisc * std::sqrt(static_cast<double>(groups[i].nodes) / static_cast<double>(largest)), 4.0);
    const std::span<const double> row = weights.subspan(i * groups.size(), groups.size());
    const double total = std::accumulate(row.begin(), row.end(), 0.0);
    const bool beside = std::abs(out.x) > 0.3;
    const Point text = {centre.x + (radius + 8) * out.x, centre.y + (radius + 22) * out.y - 3};
    discs += fmt::format(
        R"(<circle class="{0}" cx="{1:.1f}" cy="{2:.1f}" r="{3:.1f}">{4}</circle><g text-anchor="{5}">)"
        R"(<text x="{6:.1f}" y="{7:.1f}">{8}</text><text class="faint" x="{6:.1f}" y="{7:.1f}" dy="16">{9}{10}</text></g>)",
        groups[i].colour, centre.x, centre.y, radius, title(escape(groups[i].name)),
        beside ? (out.x > 0 ? "start" : "end") : "middle", text.x, text.y, escape(groups[i].name, 26),
        counted(groups[i].nodes, "node"), total > 0 ? fmt::format(", {} inside", percent(row[i] / total)) : "");
  }
  return {width, 2 * half_height, "The labels, and the weight of the edges between them",
          draw_ties(groups, centres, weights) + discs};
}

}  // namespace tvgraph::plot
