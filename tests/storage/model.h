#pragma once

#include <gtest/gtest.h>

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "storage/ingest/ingest.h"
#include "storage/store/label_source.h"
#include "tests/support/scratch.h"

// Graphs and labels as plain containers, to feed a store with and to compare it against.
namespace tvgraph::testing {

// An edge, or a lone node when there is no target.
struct Entry {
  std::string source;
  std::string target;
  double weight = 1;
};

struct EdgeList : EdgeSource {
  explicit EdgeList(std::vector<Entry> all) : entries(std::move(all)) {}
  void read(const Context& context, const EdgeSink& sink) override;
  std::string name() const override { return "edges"; }

  std::vector<Entry> entries;
};

struct LabelList : LabelSource {
  using Rows = std::vector<std::pair<std::string, std::string>>;

  explicit LabelList(Rows all) : rows(std::move(all)) {}
  void read(const Context& context, const LabelSink& sink) override;
  std::string name() const override { return "labels"; }

  Rows rows;
};

// Each node's neighbours, with their weights.
using PlainGraph = std::map<std::string, std::map<std::string, float>>;

// What ingesting `entries` should make of `graph`.
PlainGraph add_entries(PlainGraph graph, const std::vector<Entry>& entries, Duplicates rule = Duplicates::kMax);
// By breadth-first search.
std::set<std::set<std::string>> components_of(const PlainGraph& graph);

PlainGraph stored_graph(const Store& store);
// The whole of a result, as text that differs when any bit does.
std::string stored_result(const Store& store, const std::string& name);
// The graph and every result, likewise.
std::string stored_contents(const Store& store);

// Nodes "n0" to "n<nodes - 1>" in a line.
std::vector<Entry> path_of(int nodes);

// Opens or makes the store, ingests and closes it.
IngestSummary ingest_into(const std::string& path, const std::vector<Entry>& entries, const IngestOptions& options = {},
                          const DatabaseOptions& database = {});

// The name and the bytes of every file under `directory`.
using Files = std::map<std::string, std::string>;
Files files_in(const std::string& directory);
// Makes `directory` anew, with these files alone.
void write_files(const std::string& directory, const Files& files);

// Whether `work` throws an E whose message has `words`.
template <class E, class Work>
::testing::AssertionResult throws(std::string_view words, const Work& work) {
  try {
    work();
  } catch (const E& error) {
    if (error.message().text(as_flag).find(words) != std::string_view::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "it says: " << error.what();
  }
  return ::testing::AssertionFailure() << "it does not throw";
}

}  // namespace tvgraph::testing
