#include "tests/storage/model.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <numeric>

#include "storage/store/dictionary.h"
#include "storage/store/events.h"
#include "storage/store/graph_reader.h"
#include "storage/store/result_table.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

namespace fs = std::filesystem;

float combine(std::vector<double> weights, Duplicates rule) {
  std::sort(weights.begin(), weights.end());
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  const std::map<Duplicates, double> by_rule = {{Duplicates::kMin, weights.front()},
                                                {Duplicates::kMax, weights.back()},
                                                {Duplicates::kSum, sum},
                                                {Duplicates::kMean, sum / static_cast<double>(weights.size())}};
  return std::max(static_cast<float>(by_rule.at(rule)), std::numeric_limits<float>::min());
}

}  // namespace

void EdgeList::read(const Context& /*context*/, const EdgeSink& sink) {
  constexpr std::size_t kBatchEntries = 37;
  EdgeBatch batch;
  for (const Entry& entry : entries) {
    if (entry.target.empty()) {
      batch.add_node(entry.source);
    } else {
      batch.add_edge(entry.source, entry.target, entry.weight);
    }
    if (batch.size() < kBatchEntries) continue;
    sink(batch);
    batch.clear();
  }
  sink(batch);
}

void LabelList::read(const Context& /*context*/, const LabelSink& sink) {
  std::uint64_t line = 0;
  for (const auto& [node, label] : rows) sink({node, label, ++line});
}

PlainGraph add_entries(PlainGraph graph, const std::vector<Entry>& entries, Duplicates rule) {
  std::map<std::pair<std::string, std::string>, std::vector<double>> repeats;
  for (const Entry& entry : entries) {
    graph.try_emplace(entry.source);
    if (entry.target.empty()) continue;
    graph.try_emplace(entry.target);
    if (entry.source != entry.target && entry.weight > 0) {
      repeats[std::minmax(entry.source, entry.target)].push_back(entry.weight);
    }
  }
  for (auto& [ends, weights] : repeats) {
    if (graph[ends.first].contains(ends.second)) weights.push_back(graph[ends.first][ends.second]);
    graph[ends.first][ends.second] = graph[ends.second][ends.first] = combine(weights, rule);
  }
  return graph;
}

std::set<std::set<std::string>> components_of(const PlainGraph& graph) {
  std::set<std::set<std::string>> components;
  std::set<std::string> seen;
  for (const auto& start : graph) {
    if (!seen.insert(start.first).second) continue;
    std::vector<std::string> queue = {start.first};
    for (std::size_t i = 0; i < queue.size(); ++i) {
      for (const auto& [neighbour, weight] : graph.at(queue[i])) {
        if (seen.insert(neighbour).second) queue.push_back(neighbour);
      }
    }
    components.emplace(queue.begin(), queue.end());
  }
  return components;
}

PlainGraph stored_graph(const Store& store) {
  Dictionary dictionary(store.database(), store.graph());
  PlainGraph graph;
  std::vector<PlainGraph::iterator> nodes;
  for (Node node = 0; node < store.graph().nodes; ++node) {
    nodes.push_back(graph.try_emplace(std::string(dictionary.id(node))).first);
    EXPECT_EQ(dictionary.number(nodes.back()->first), node);
  }
  const GraphReader reader(store.database(), store.graph());
  for (const Stripe& stripe : reader.layout().stripes) {
    reader.for_each_arc(stripe, [&](Node row, Node column, float weight) {
      EXPECT_TRUE(row >= stripe.first && row < stripe.end());
      EXPECT_TRUE(nodes.at(row)->second.emplace(nodes.at(column)->first, weight).second) << "an arc is stored twice";
    });
  }
  return graph;
}

std::string stored_result(const Store& store, const std::string& name) {
  Dictionary dictionary(store.database(), store.graph());
  ResultReader reader(store.database(), store.result(name));
  std::string text;
  for (const std::string& label : reader.classes()) text += label + "\n";
  for (Node node = 0; node < reader.info().nodes; ++node) {
    const ResultRow row = reader.row(node);
    text += fmt::format("{} {} {} {}", dictionary.id(node), static_cast<int>(row.status), row.value, row.label);
    for (const float score : row.scores) text += fmt::format(" {}", score);
    text += "\n";
  }
  return text;
}

std::string stored_contents(const Store& store) {
  std::string text;
  for (const auto& [node, neighbours] : stored_graph(store)) {
    text += node + ":";
    for (const auto& [neighbour, weight] : neighbours) text += fmt::format(" {}={}", neighbour, weight);
    text += "\n";
  }
  const Relations relations = store.catalog().relations.value_or(Relations());
  for (const Walk walk : walks_of(relations)) {
    EventReader events(store.database(), relations, walk);
    for (Node node = 0; node < store.graph().nodes; ++node) {
      events.seek(node);
      for (Event event; events.next(event);)
        text +=
            fmt::format("{} of {} at {}: {:?} {:?}\n", walk.number(), node, event.time, event.others, event.columns);
    }
  }
  for (const auto& [name, result] : store.catalog().results) {
    text += fmt::format("result {}{}\n{}", name, result.stale ? ", stale" : "", stored_result(store, name));
  }
  return text;
}

std::vector<Entry> path_of(int nodes) {
  std::vector<Entry> entries;
  for (int i = 1; i < nodes; ++i) entries.push_back({fmt::format("n{}", i - 1), fmt::format("n{}", i)});
  return entries;
}

IngestSummary ingest_into(const std::string& path, const std::vector<Entry>& entries, const IngestOptions& options,
                          const DatabaseOptions& database) {
  Store store(path, Access::kCreate, database);
  EdgeList edges(entries);
  return ingest(store, edges, options, Context({}));
}

Files files_in(const std::string& directory) {
  Files files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(directory)) {
    if (entry.is_regular_file()) files[entry.path().lexically_relative(directory)] = read_file(entry.path());
  }
  return files;
}

void write_files(const std::string& directory, const Files& files) {
  fs::remove_all(directory);
  fs::create_directory(directory);
  for (const auto& [name, bytes] : files) {
    const fs::path path = fs::path(directory) / name;
    fs::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << bytes;
  }
}

}  // namespace tvgraph::testing
