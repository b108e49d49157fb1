// What goes into, and comes out of, the operations that read a store. Later releases may add members at the end of each
// struct, so set them by name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tvgraph/files.h"
#include "tvgraph/options.h"

namespace tvgraph {

enum class Status {
  kUnreached,  // no seed is in its component
  kLearned,
  kSeed,
  kNew,         // appended to the graph after the result was learned
  kOtherTable,  // of a schema, than the one that the seeds are in
};

// Every node is listed, unless one of `ids`, `node_list`, `contradicted` and `ranked_class` says which.
struct QueryOptions {
  std::string name = "default";
  std::optional<std::vector<std::string>> ids;  // answered in this order
  std::string node_list;                        // a file of ids, likewise
  TextOptions node_list_text;
  bool contradicted = false;                // the seeds whose label the rest of the graph speaks against
  std::optional<std::uint64_t> top;         // adds label_2, confidence_2, ... up to this rank
  bool scores = false;                      // adds score:CLASS for every class
  std::optional<std::string> ranked_class;  // the nodes that are not seeds, by falling score of this class
  std::optional<std::uint64_t> first;       // of those
  // For predict, where the model was learned with times: the node list's column of times, or one time for every node.
  std::string time_column;
  std::string at;
};

struct ExplainOptions {
  std::string name = "default";
  std::uint64_t top = 10;  // neighbours
};

struct SuggestOptions {
  std::string name = "default";
  std::uint64_t count = 10;
};

// How well the scores of one class put its nodes first. Equal scores count as one threshold.
struct Ranking {
  std::string name;
  std::uint64_t positives = 0;
  double average_precision = 0;
  double roc_auc = 0;
  std::vector<double> recall;  // some points of the precision-recall curve
  std::vector<double> precision;
};

struct ClassScores {
  double accuracy = 0;
  double macro_f1 = 0;  // over the classes that are true of, or given to, some node
  // The result's classes, then those that only the truth has.
  std::vector<std::string> classes;
  // [true class][learned class]; a last column counts the nodes without a label. Empty past kMostConfusionClasses.
  std::vector<std::vector<std::uint64_t>> confusion;
};

// Where a node may have several labels.
struct LabelSetScores {
  double micro_f1 = 0;
  double macro_f1 = 0;  // over the labels that are true of, or given to, some node
};

struct ValueScores {
  // Each is absent where its denominator is 0.
  std::optional<double> nmse;  // |x - truth|^2 / |truth|^2
  std::optional<double> rmse;
  std::optional<double> r2;
};

struct Evaluation {
  static constexpr std::size_t kMostConfusionClasses = 200;
  static constexpr std::size_t kMostRankedClasses = 200;

  std::uint64_t nodes = 0;      // that have a true label and are not seeds
  std::uint64_t unreached = 0;  // of those. They are wrong for classes, and left out for values.
  std::optional<ClassScores> classes;
  std::optional<ValueScores> values;
  std::optional<LabelSetScores> label_sets;
  // Of the result's classes that are true of some nodes but not all. Empty past kMostRankedClasses. A ranking has only
  // this.
  std::vector<Ranking> rankings;
};

struct ExportOptions {
  std::optional<std::string> name;  // without it, "default" if the store has any result, and else the bare graph
  std::string format;               // "graphml", "dot", "tsv", "csv" or "model"; by default as the file is named
};

struct ExportSummary {
  std::string format;
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  // Of a model: the sources of evidence that could not move, and how it and the whole result do on held-out seeds.
  // NOLINTNEXTLINE(readability-redundant-member-init): a client that lists only the earlier members gets no warning
  std::vector<std::string> left_out = {};
  std::optional<Estimate> estimate = std::nullopt;
  std::optional<Estimate> estimate_of_result = std::nullopt;
};

// The run whose memory is asked about.
struct InfoOptions {
  std::optional<std::uint64_t> classes;  // absent for real values
  Method method = Method::kAuto;
};

struct StoreInfo {
  struct StoredResult {
    std::string name;
    bool stale = false;
    LearnSummary summary;
  };
  // Values of Resources::memory.
  struct Memory {
    std::uint64_t least = 0;
    std::uint64_t state_in_memory = 0;  // only the adjacency is read from the disk
    std::uint64_t all_in_memory = 0;
  };

  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  bool weighted = false;
  std::uint64_t components = 0;
  double max_degree = 0;  // weighted
  std::uint64_t max_neighbours = 0;
  std::uint64_t bytes = 0;  // on disk
  std::uint64_t adjacency_bytes = 0;
  int format_version = 0;
  std::vector<StoredResult> results;
  std::vector<std::string> checkpoints;
  Memory memory;
  std::uint64_t features = 0;  // columns
  std::uint64_t nodes_with_features = 0;
  std::vector<Relation> relations;
};

}  // namespace tvgraph
