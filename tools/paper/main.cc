// Reruns the paper's experiment, and draws its three figures.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <numeric>

#include "plugin/core/output_file.h"
#include "plugin/core/plot/chart.h"
#include "plugin/core/plot/drawing.h"
#include "storage/base/text.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/process.h"
#include "tools/paper/experiment.h"
#include "tools/support/flag_values.h"

namespace tvgraph::paper {
namespace {

using plot::Axis;
using plot::Picture;

constexpr double kWidth = 880;

// The seeds alone, and beside them all that Algorithm 4 makes of them.
Picture draw_graphs(const Trial& trial, const Outcome& nesterov) {
  constexpr double kHeading = 30;
  std::vector<plot::Link> links;
  links.reserve(trial.edges.size());
  for (const GeneratedEdge& edge : trial.edges)
    links.push_back({static_cast<std::uint32_t>(edge.source), static_cast<std::uint32_t>(edge.target)});
  const std::vector<plot::Point> places = plot::lay_out(trial.truth.size(), links);
  Picture both{.width = kWidth,
               .description = "A graph with a few labels, and the same graph with all its labels learned"};
  for (const bool learned : {false, true}) {
    std::vector<plot::DrawnNode> nodes;
    for (std::size_t node = 0; node < trial.truth.size(); ++node) {
      const double value = nesterov.values[node];
      const bool first = std::abs(value - trial.truth.front()) < std::abs(value - trial.truth.back());
      nodes.push_back({learned || trial.known[node] ? (first ? "c0" : "c1") : "none", trial.known[node]});
    }
    const Picture panel = plot::draw_graph(nodes, places, links, kWidth / 2 - 20, kWidth / 3);
    both.height = kHeading + panel.height;
    both.body += fmt::format(
        R"svg(<g transform="translate({:.0f} {:.0f})"><text x="{:.0f}" y="-6" text-anchor="middle">{}</text>{}</g>)svg",
        learned ? kWidth / 2 + 10 : 10, kHeading, panel.width / 2,
        learned ? "tvgraph labels the rest" : "you label a few nodes", panel.body);
  }
  return both;
}

Picture draw_labellings(const Trial& trial, const Outcome& nesterov, const Outcome& lp) {
  std::vector<double> nodes(trial.truth.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  const auto [low, high] = std::minmax(trial.truth.front(), trial.truth.back());
  const double margin = (high - low) / 20;
  plot::Chart chart(Axis::linear("node", 0, nodes.back()), Axis::linear("label", low - margin, high + margin, 8),
                    kWidth, 380);
  chart.dots(nodes, lp.values, 2, "c1", "label propagation");
  chart.dots(nodes, nesterov.values, 2, "c0", "Algorithm 4");
  chart.line(nodes, trial.truth, "ink dashed", "truth");
  return chart.picture("The true and the learned label of each node");
}

Picture draw_errors(const Outcome& nesterov, const Outcome& lp) {
  const std::vector<double> stops(kStops.begin(), kStops.end());
  const double least = std::min(*std::min_element(nesterov.nmse.begin(), nesterov.nmse.end()), lp.nmse.back());
  plot::Chart chart(Axis::linear("iteration", 0, stops.back()), Axis::logarithmic("mean NMSE", least, 1), kWidth, 380);
  chart.line(stops, lp.nmse, "c1", "label propagation");
  chart.line(stops, nesterov.nmse, "c0", "Algorithm 4");
  return chart.picture("The error of each method by iteration");
}

void save(const std::filesystem::path& path, const Picture& picture) {
  core::OutputFile file(path);
  file.write(picture.document());
  file.finish();
}

int run(const cli::Arguments& arguments) {
  const std::uint64_t runs = cli::whole(arguments, "runs", 1, 1000000).value_or(100);
  const std::filesystem::path directory = arguments.text("DIR");
  std::filesystem::create_directories(directory);
  cli::Job job(arguments);
  cli::InterruptWatch watch;

  Outcome nesterov;
  Outcome lp;
  std::array<double, kLaterMethods.size()> later{};
  const double share = 1 / static_cast<double>(runs);
  for (std::uint64_t seed = 1; seed <= runs; ++seed) {
    job.terminal().progress({"learning", "graphs", seed - 1, runs});
    Trial trial(seed, &watch);
    const Outcome its_nesterov = trial.follow(trial.published_options());
    const Outcome its_lp = trial.follow({.method = Method::kLp});
    for (std::size_t stop = 0; stop < kStops.size(); ++stop) {
      nesterov.nmse.at(stop) += share * its_nesterov.nmse.at(stop);
      lp.nmse.at(stop) += share * its_lp.nmse.at(stop);
    }
    for (std::size_t i = 0; i < later.size(); ++i)
      later.at(i) += share * trial.nmse(trial.learn({.method = kLaterMethods.at(i)}));
    if (seed > 1) continue;
    save(directory / "graph.svg", draw_graphs(trial, its_nesterov));
    save(directory / "labellings.svg", draw_labellings(trial, its_nesterov, its_lp));
  }
  save(directory / "nmse.svg", draw_errors(nesterov, lp));
  const auto [automatic, tv, poisson_tv] = later;
  const std::string table = fmt::format(
      "mean NMSE over {:<15}here      published\n"
      "nesterov-accelerated (Alg. 4) {:.1e}   2.1e-04\n"
      "lp                            {:.1e}   2.4e-03\n"
      "auto                          {:.1e}\n"
      "tv                            {:.1e}\n"
      "poisson-tv                    {:.1e}\n\n"
      "drew graph.svg, labellings.svg and nmse.svg in {}",
      counted(runs, "run"), nesterov.nmse.back(), lp.nmse.back(), automatic, tv, poisson_tv, directory.string());
  job.summarise(
      {.lines = {{.fault = table}},
       .json = fmt::format(R"({{"runs":{},"nesterov_accelerated":{},"lp":{},"auto":{},"tv":{},"poisson_tv":{}}})", runs,
                           nesterov.nmse.back(), lp.nmse.back(), automatic, tv, poisson_tv)});
  return 0;
}

}  // namespace
}  // namespace tvgraph::paper

int main(int argc, char** argv) {
  using namespace tvgraph::cli;
  return run_process([&] {
    const FlagGroup flags = {"Options",
                             {{"runs", "N", "How many graphs to average over (default: 100)"},
                              {"json", "", "Print one JSON object in place of the table"}}};
    const Command program{.name = "tvgraph-paper",
                          .summary = "Reruns the experiment of Jung, Hero, Mara and Aridhi, and draws its figures.",
                          .examples = {"tvgraph-paper build/paper"},
                          .positionals = {{"DIR", "Where the figures go"}},
                          .groups = {flags},
                          .run = tvgraph::paper::run};
    return dispatch(program, {}, argc, argv);
  });
}
