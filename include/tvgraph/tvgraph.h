// Labels for every node of a graph, from the labels of a few.
//
//   tvgraph::GraphStore store("friends.db");
//   store.ingest_file("friends.csv");
//   store.learn_from_file("known.csv");
//   std::cout << store.result().find("bob").value().label;
//
// Failures are thrown as the errors of tvgraph/error.h, and leave the store as it was. Each object is for one thread at
// a time; different objects, on one store or several, may be used at once.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "tvgraph/cell.h"
#include "tvgraph/error.h"
#include "tvgraph/files.h"
#include "tvgraph/monitor.h"
#include "tvgraph/options.h"
#include "tvgraph/results.h"
#include "tvgraph/rows.h"

namespace tvgraph {

// "major.minor.patch"
TVGRAPH_API const char* version();

// An id is any 1 to 4,096 bytes. Both writers copy what they are given, and throw InputError for what cannot be used.
class TVGRAPH_API EdgeWriter {
 public:
  // An edge has a direction only with IngestOptions::directed. Its weight is a similarity: finite, and not negative.
  virtual void add_edge(std::string_view source, std::string_view target, double weight) = 0;
  void add_edge(std::string_view source, std::string_view target) { add_edge(source, target, 1); }
  // Needed only for a node that may have no edge.
  virtual void add_node(std::string_view id) = 0;
  // One cell of a table of features, read as a file's would be. A node's cells must come one after another. An empty
  // text and NaN are missing.
  virtual void add_feature(std::string_view node, std::string_view column, std::string_view text);
  void add_feature(std::string_view node, std::string_view column, double value);
  // The same, with a type that is believed.
  virtual void add_cell(std::string_view node, std::string_view column, const Cell& cell);

 protected:
  ~EdgeWriter() = default;
};

class TVGRAPH_API LabelWriter {
 public:
  // An empty label leaves the node unlabelled.
  virtual void add_label(std::string_view node, std::string_view label) = 0;
  // The same, with the number as the label. NaN leaves the node unlabelled.
  virtual void add_value(std::string_view node, double value) = 0;
  // A label as of a time, which is a kTime, a number, or a text in ISO 8601. A node may have one at each of many times.
  virtual void add_label_at(std::string_view node, std::string_view label, const Cell& time);

 protected:
  ~LabelWriter() = default;
};

// Each is called once, on the caller's thread, and writes everything. What it throws passes through.
using Edges = std::function<void(EdgeWriter&)>;
using Labels = std::function<void(LabelWriter&)>;

using LabelInput = std::variant<Labels, LabelFile>;

struct ReportOptions {
  std::string name = "default";
  std::optional<LabelInput> truth;  // to score against
};

struct PredictOptions {
  // Whose model, which nodes and which columns. If it picks no nodes, the rows are of those that are shown with
  // features or are new; with `all`, or with nothing shown, they are of every node.
  QueryOptions query;
  bool all = false;
  std::string model;  // an exported model, in place of the result's
  // Edges and features that the model sees as if they had been appended, and that are not stored: in files, or one by
  // one.
  std::vector<std::string> edge_files;
  EdgeFileOptions reading;
  Edges edges;
  ColumnOptions columns;
  std::optional<bool> directed;  // of those edges, where no store says
};

// Tables to describe: files, or the features that `rows` writes.
struct SchemaOptions {
  std::vector<std::string> paths;
  Edges rows;
  EdgeFileOptions reading;  // but for the path of the features
  ColumnOptions columns;
  std::vector<std::string> keep_columns;
};

struct NodeLabel {
  std::string node;
  Status status = Status::kUnreached;
  std::string label;                 // its class; empty for real values, and when it is unreached or new
  std::optional<double> confidence;  // from 0 to 1, beside a class
  std::optional<double> value;       // for real values
};

// A stored result as it was when opened, whatever is written later. It may outlive its GraphStore.
class TVGRAPH_API Result {
 public:
  Result(Result&&) noexcept;
  Result& operator=(Result&&) noexcept;
  ~Result();

  // kClassify, kRegress or kMultilabel.
  Task task() const;
  // Whether the graph has grown since.
  bool stale() const;
  // The object that `tvgraph learn --json` printed, or would have.
  const std::string& summary_json() const;
  // Of the graph. Each node has a row.
  std::uint64_t node_count() const;
  std::uint64_t edge_count() const;

  // Quickest by rising index. Throws UsageError unless index < node_count().
  NodeLabel at(std::uint64_t index);
  // Empty when the graph has no such node.
  std::optional<NodeLabel> find(std::string_view id);

 private:
  friend class GraphStore;
  struct Impl;
  explicit Result(std::unique_ptr<Impl> impl);
  std::unique_ptr<Impl> impl_;
};

// A stored graph as it was when opened, read from disk through a cache that keeps within Resources::memory. Nodes are
// numbered as in Result::at(), and a number or rank out of range is a UsageError. It may outlive its GraphStore.
// tvgraph/boost_graph.h makes it a Boost graph.
class TVGRAPH_API StoredGraph {
 public:
  struct Neighbour {
    std::uint64_t node;
    double weight;
  };

  StoredGraph(StoredGraph&&) noexcept;
  StoredGraph& operator=(StoredGraph&&) noexcept;
  ~StoredGraph();

  std::uint64_t node_count() const;
  std::uint64_t edge_count() const;
  std::string id(std::uint64_t node) const;
  std::optional<std::uint64_t> find(std::string_view id) const;
  std::uint64_t neighbour_count(std::uint64_t node) const;
  // Ranks run from 0, in an order that is fixed but has no meaning.
  Neighbour neighbour(std::uint64_t node, std::uint64_t rank) const;

 private:
  friend class GraphStore;
  struct Impl;
  explicit StoredGraph(std::unique_ptr<Impl> impl);
  std::unique_ptr<Impl> impl_;
};

// A store on disk, the same that the command line uses. It is open only during a call, and made by the first ingest.
class TVGRAPH_API GraphStore {
 public:
  // A temporary store in Resources::temp_dir, removed along with the last object that reads it.
  GraphStore();
  explicit GraphStore(std::string path);
  GraphStore(GraphStore&&) noexcept;
  GraphStore& operator=(GraphStore&&) noexcept;
  ~GraphStore();

  // For later calls. `memory` bounds what each call adds to the process.
  void set_resources(const Resources& resources);
  // Null for none. It must last through the calls that it hears.
  void set_monitor(Monitor* monitor);

  IngestSummary ingest(const Edges& edges, const IngestOptions& options = {});
  // Reads any format that the command line does.
  IngestSummary ingest_files(const std::vector<std::string>& paths, const EdgeFileOptions& reading = {},
                             const IngestOptions& options = {});
  IngestSummary ingest_file(const std::string& path, const IngestOptions& options = {});
  // How ingest would read some tables, as a JSON object: each one's key or links, and the type of each other column. It
  // neither reads nor changes the store.
  std::string schema(const SchemaOptions& options) const;

  // Learns a label for every node that a seed can reach, and stores them under options.name. When the monitor cancels,
  // a lasting store keeps a checkpoint for options.resume, and this throws Interrupted.
  LearnSummary learn_from(const LabelInput& labels, const LearnOptions& options = {});
  LearnSummary learn(const Labels& labels, const LearnOptions& options = {});
  LearnSummary learn_from_file(const std::string& path, const LearnOptions& options = {});

  Result result(const std::string& name = "default") const;
  StoredGraph graph() const;

  // The columns node, label, confidence and status. Throws UsageError when `top` is asked of real values.
  RowStream query(const QueryOptions& options = {}) const;
  // The same columns, from the model that learning kept, for the graph as it is now. It reads only the nodes'
  // neighbourhoods, and changes nothing. Throws InputError for a result that has no model, or an unusable model file.
  RowStream predict(const PredictOptions& options = {}) const;
  // Why the model gives the one node of options.query.ids its score: part, value and contribution, the largest first.
  // They add up to the logarithm of the top score over the next, or to the value; with options.query.ranked_class, of
  // that class's over the best other's. With no ids: part and importance, over all nodes. Throws NotFound.
  RowStream contributions(const PredictOptions& options = {}) const;
  // The node's row, then those of the neighbours that weigh most, with the columns weight and share. The monitor hears
  // how all the neighbours are labelled. Throws NotFound.
  RowStream explain(std::string_view id, const ExplainOptions& options = {}) const;
  // The nodes most worth labelling next, the best first: node, guess, confidence, neighbours and reason.
  RowStream suggest(const SuggestOptions& options = {}) const;
  // Scores a result on the nodes that were not its seeds. Throws InputError when the truth has none.
  Evaluation evaluate(const LabelInput& truth, const std::string& name = "default") const;
  // The same with more options. With no truth, it scores the seeds that were held out.
  Evaluation assess(const std::optional<LabelInput>& truth, const EvaluateOptions& options = {}) const;

  // These two write a file that appears whole or not at all; "-" is standard output.
  // In the format "model" it has the part of the model that can serve on another graph, and not this one.
  ExportSummary export_graph(const std::string& path, const ExportOptions& options = {}) const;
  // One page of HTML.
  void report(const std::string& path, const ReportOptions& options = {}) const;

  StoreInfo info(const InfoOptions& options = {}) const;
  // Verifies every checksum and invariant. Throws StoreError on damage.
  void check() const;
  // Removes the result and the checkpoint of that name. Throws InputError when there is neither.
  void remove(const std::string& name);

 private:
  friend struct StoreHandle;
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tvgraph
