#include "tools/paper/experiment.h"

#include <cmath>
#include <numeric>
#include <string>

namespace tvgraph::paper {
namespace {

double squared_norm(const std::vector<double>& x) { return std::inner_product(x.begin(), x.end(), x.begin(), 0.0); }

}  // namespace

Trial::Trial(std::uint64_t seed, Monitor* monitor) {
  const Clusters graph{.seed = seed};
  graph.for_each_edge([&](GeneratedEdge edge) { edges.push_back(edge); });
  for (std::uint64_t node = 0; node < graph.clusters * graph.size; ++node)
    truth.push_back(graph.value(node / graph.size));
  known.resize(truth.size());
  graph.for_each_seed([&](std::uint64_t node) { known[node] = true; });

  store_.set_resources({.memory = std::uint64_t{128} << 20, .threads = 1});
  store_.set_monitor(monitor);
  store_.ingest([&](EdgeWriter& writer) {
    for (const GeneratedEdge& edge : edges) writer.add_edge(std::to_string(edge.source), std::to_string(edge.target));
  });
}

LearnOptions Trial::published_options() const {
  return {.method = Method::kNesterovAccelerated,
          .epsilon = std::sqrt(squared_norm(truth)) / 1e5,
          .mu = 1,
          .kappa = std::pow(2e-5, 1 / static_cast<double>(kStops.back()))};
}

std::vector<double> Trial::learn(LearnOptions options) {
  options.task = Task::kRegress;
  const auto seeds = [&](LabelWriter& writer) {
    for (std::size_t node = 0; node < truth.size(); ++node) {
      if (known[node]) writer.add_value(std::to_string(node), truth[node]);
    }
  };
  store_.learn(seeds, options);
  Result result = store_.result();
  std::vector<double> values(truth.size());
  for (std::uint64_t index = 0; index < result.node_count(); ++index) {
    const NodeLabel row = result.at(index);
    values.at(std::stoul(row.node)) = row.value.value_or(0);
  }
  return values;
}

double Trial::nmse(std::vector<double> values) const {
  for (std::size_t node = 0; node < truth.size(); ++node) values[node] -= truth[node];
  return squared_norm(values) / squared_norm(truth);
}

// A run that stops early is the start of the whole run, as long as no other option depends on its length.
Outcome Trial::follow(LearnOptions options) {
  Outcome outcome;
  for (std::size_t stop = 0; stop < kStops.size(); ++stop) {
    options.iterations = kStops.at(stop);
    outcome.values = learn(options);
    outcome.nmse.at(stop) = nmse(outcome.values);
  }
  return outcome;
}

}  // namespace tvgraph::paper
