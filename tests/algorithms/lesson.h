#pragma once

// Graphs whose right labels are known by construction, and a way to learn on them and mark the answers.

#include <fmt/format.h>

#include <functional>
#include <set>

#include "algorithms/learn.h"
#include "algorithms/methods/registry.h"
#include "algorithms/problem/problem.h"
#include "tests/algorithms/stored.h"
#include "tools/generate/generators.h"

namespace tvgraph::testing {

using Truth = std::function<double(std::size_t)>;

inline Entry edge(std::size_t a, std::size_t b, double weight = 1) {
  return {std::to_string(a), std::to_string(b), weight};
}

inline std::vector<Entry> path(std::size_t nodes) {
  std::vector<Entry> edges;
  for (std::size_t i = 1; i < nodes; ++i) edges.push_back(edge(i - 1, i));
  return edges;
}

inline std::vector<Entry> grid(std::size_t side) {
  std::vector<Entry> edges;
  for (std::size_t i = 0; i < side * side; ++i) {
    if (i % side > 0) edges.push_back(edge(i - 1, i));
    if (i >= side) edges.push_back(edge(i - side, i));
  }
  return edges;
}

// Each node picks `picks` others: from its own class with chance `loyalty`, and otherwise from all.
inline std::vector<Entry> communities(std::size_t nodes, const Truth& truth, int picks, double loyalty,
                                      double weight = 1) {
  Random random(1, 1);
  std::vector<Entry> edges;
  for (std::size_t i = 0; i < nodes * picks; ++i) {
    const bool loyal = random.uniform() < loyalty;
    std::size_t other = random.next() % nodes;
    while (loyal && truth(other) != truth(i % nodes)) other = random.next() % nodes;
    edges.push_back(edge(i % nodes, other, weight));
  }
  return edges;
}

inline std::vector<Entry> edges_of(const Clusters& clusters) {
  std::vector<Entry> edges;
  clusters.for_each_edge([&](GeneratedEdge e) { edges.push_back(edge(e.source, e.target)); });
  return edges;
}

inline double three_classes(std::size_t id) { return id % 3; }

struct Answer {
  NodeStatus status;
  double label;  // a value, or the number that names a class
  double confidence;
};

struct Lesson : Stored {
  Lesson(std::vector<Entry> all, Task kind, const Geometry& geometry = {})
      : Stored(std::move(all), geometry), task(kind) {}

  void seed(std::size_t id, double label) { labels.rows.emplace_back(std::to_string(id), fmt::format("{}", label)); }
  void seed_first(std::size_t count, const Truth& truth) {
    for (std::size_t id = 0; id < count; ++id) seed(id, truth(id));
  }

  LearnSummary learn(LearnOptions options = {}, Context::Limits limits = {}) {
    options.task = task;
    const LearnSummary summary = tvgraph::learn(store, labels, options, Context(std::move(limits), &monitor));
    answers.clear();
    if (summary.stopped == Stopped::kInterrupted) return summary;
    ResultReader reader(store.database(), store.result("default"));
    for (const std::size_t node : place) {
      const ResultRow row = reader.row(node);
      answers.push_back(row.scores.empty()
                            ? Answer{row.status, row.value, 0}
                            : Answer{row.status, std::stod(reader.classes()[row.label]), row.scores[row.label]});
    }
    return summary;
  }

  double mean_over_learned(const std::function<double(std::size_t, const Answer&)>& term) const {
    double total = 0;
    double count = 0;
    for (std::size_t id = 0; id < answers.size(); ++id) {
      if (answers[id].status != NodeStatus::kLearned) continue;
      total += term(id, answers[id]);
      count += 1;
    }
    return total / count;
  }
  double accuracy(const Truth& truth) const {
    return mean_over_learned([&](std::size_t id, const Answer& answer) { return answer.label == truth(id); });
  }
  double squared_error(const Truth& truth) const {
    return mean_over_learned([&](std::size_t id, const Answer& answer) { return square(answer.label - truth(id)); });
  }
  std::set<std::size_t> contradicted() const {
    std::set<std::size_t> ids;
    for (std::size_t id = 0; id < answers.size(); ++id) {
      if (answers[id].status == NodeStatus::kContradicted) ids.insert(id);
    }
    return ids;
  }

  // Calls work(problem) on an engine of the size that learn() would give it.
  template <class Work>
  void on_problem(const LearnOptions& options, const Work& work) {
    const Context context({});
    const Seeds seeds(store, labels, task, context);
    const Reach reach(store, seeds, context);
    Engine engine(store.database(), store.graph(),
                  footprint_of(options.method, task, seeds.columns(), Precision::kDouble), context);
    LearnSummary summary;
    work(Problem<double>(engine, {store.database(), options, seeds, reach}, summary));
  }

  struct Stopper : Recorder {
    bool cancelled() override {
      if (polls_left > 0) --polls_left;
      return polls_left == 0;
    }
    long polls_left = -1;
  };

  Task task;
  LabelList labels{{}};
  Stopper monitor;
  std::vector<Answer> answers;  // by id
};

}  // namespace tvgraph::testing
