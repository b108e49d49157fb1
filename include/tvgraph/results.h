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

// Every node is listed, unless one of `ids`, `node_list`, `contradicted`, `held_out` and `ranked_class` says which. A
// class may also be ranked among the nodes of one of the first two.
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
  bool held_out = false;  // the seeds that were held out, with what they got then, and the column truth
};

struct ExplainOptions {
  std::string name = "default";
  std::uint64_t top = 10;  // neighbours
};

struct SuggestOptions {
  std::string name = "default";
  std::uint64_t count = 10;
  std::string node_list = {};  // NOLINT(readability-redundant-member-init): a file of the ids to choose among
  TextOptions node_list_text =
      {};  // NOLINT(readability-redundant-member-init): a client may leave it out with no warning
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

struct EvaluateOptions {
  std::string name = "default";
  std::string at;         // one time for all of the truth
  std::string node_list;  // a file of the only ids that count
  TextOptions node_list_text;
  std::optional<std::string> of_class;  // for the thresholds and the differences; by default the rarest
  bool thresholds = false;
  std::optional<std::string> against;  // another result
};

// What flagging every node with at least that score would do.
struct Threshold {
  double score = 0;
  std::uint64_t flagged = 0;
  double precision = 0;
  double recall = 0;
  double mean_score = 0;  // of those that are flagged. Where scores are calibrated, it is near the precision.
};

// One result's score less another's on the same nodes, with a 90% interval.
struct Difference {
  std::string metric;  // as in an Estimate
  double value = 0;
  double low = 0;
  double high = 0;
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
  bool held_out = false;              // the nodes are seeds, as they were scored when held out
  std::string of_class;               // that the thresholds and the differences are for
  std::vector<Threshold> thresholds;  // by falling score
  std::string against;
  std::vector<Difference> differences;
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

// A column whose new and changed rows are unlike those that a model was fitted to.
struct MovedColumn {
  std::string name;
  std::uint64_t rows = 0;
  double shift = 0;    // the share of them that would have to change, for them to be like the old
  std::string change;  // in words
};

struct StoreInfo {
  struct StoredResult {
    std::string name;
    bool stale = false;
    LearnSummary summary;
    std::vector<MovedColumn> moved = {};  // NOLINT(readability-redundant-member-init): a client may leave it out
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
