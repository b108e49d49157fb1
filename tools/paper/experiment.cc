#include "tools/paper/experiment.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "algorithms/learn.h"
#include "storage/db/unsynced_files.h"
#include "storage/ingest/ingest.h"
#include "storage/store/dictionary.h"
#include "storage/store/result_table.h"
#include "storage/store/temporary_directory.h"

namespace tvgraph::paper {
namespace {

class TrialEdges : public EdgeSource {
 public:
  explicit TrialEdges(const Trial& trial) : trial_(trial) {}

  void read(const Context& /*context*/, const EdgeSink& sink) override {
    EdgeBatch batch;
    for (const GeneratedEdge& edge : trial_.edges)
      batch.add_edge(std::to_string(edge.source), std::to_string(edge.target));
    sink(batch);
  }
  std::string name() const override { return "the clusters"; }

 private:
  const Trial& trial_;
};

class TrialSeeds : public LabelSource {
 public:
  explicit TrialSeeds(const Trial& trial) : trial_(trial) {}

  void read(const Context& /*context*/, const LabelSink& sink) override {
    for (std::size_t node = 0; node < trial_.truth.size(); ++node) {
      if (trial_.known[node]) sink({std::to_string(node), fmt::format("{}", trial_.truth[node]), node + 1});
    }
  }
  std::string name() const override { return "the seeds"; }

 private:
  const Trial& trial_;
};

double squared_norm(const std::vector<double>& x) { return std::inner_product(x.begin(), x.end(), x.begin(), 0.0); }

double nmse_of(std::vector<double> values, const std::vector<double>& truth) {
  for (std::size_t node = 0; node < truth.size(); ++node) values[node] -= truth[node];
  return squared_norm(values) / squared_norm(truth);
}

std::vector<double> learn_values(Store& store, const Trial& trial, LearnOptions options, const Context& context) {
  options.task = Task::kRegress;
  TrialSeeds seeds(trial);
  if (learn(store, seeds, options, context).stopped == Stopped::kInterrupted) throw Interrupted();
  Dictionary dictionary(store.database(), store.graph());
  ResultReader result(store.database(), store.result(options.name));
  std::vector<double> values(trial.truth.size());
  for (std::size_t node = 0; node < values.size(); ++node)
    values[node] = result.row(dictionary.number(std::to_string(node)).value()).value;
  return values;
}

// A run that stops early is the start of the whole run, as long as no other option depends on its length.
Outcome follow(Store& store, const Trial& trial, LearnOptions options, const Context& context) {
  Outcome outcome;
  for (std::size_t stop = 0; stop < kStops.size(); ++stop) {
    options.iterations = kStops.at(stop);
    outcome.values = learn_values(store, trial, options, context);
    outcome.nmse.at(stop) = nmse_of(outcome.values, trial.truth);
  }
  return outcome;
}

}  // namespace

Trial run_trial(std::uint64_t seed, const Context& context) {
  const Clusters graph{.seed = seed};
  Trial trial;
  graph.for_each_edge([&](GeneratedEdge edge) { trial.edges.push_back(edge); });
  for (std::uint64_t node = 0; node < graph.clusters * graph.size; ++node)
    trial.truth.push_back(graph.value(node / graph.size));
  trial.known.resize(trial.truth.size());
  graph.for_each_seed([&](std::uint64_t node) { trial.known[node] = true; });

  const TemporaryDirectory directory(context.temp_dir());
  Store store(directory.store_path(), Access::kCreate, {.files = unsynced_files()});
  TrialEdges edges(trial);
  ingest(store, edges, {}, context);
  trial.nesterov = follow(store, trial,
                          {.method = Method::kNesterovAccelerated,
                           .epsilon = std::sqrt(squared_norm(trial.truth)) / 1e5,
                           .mu = 1,
                           .kappa = std::pow(2e-5, 1 / static_cast<double>(kStops.back()))},
                          context);
  trial.lp = follow(store, trial, {.method = Method::kLp}, context);
  for (std::size_t i = 0; i < kLaterMethods.size(); ++i) {
    trial.later_nmse.at(i) = nmse_of(learn_values(store, trial, {.method = kLaterMethods.at(i)}, context), trial.truth);
  }
  return trial;
}

}  // namespace tvgraph::paper
