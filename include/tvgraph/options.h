#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tvgraph/message.h"

// What goes into a job and what comes out. Later releases may add members at the end of each struct, so set them by
// name.
namespace tvgraph {

// Whether reads bypass the page cache.
enum class Io { kAuto, kDirect, kBuffered };

// What a job may use.
struct Resources {
  std::optional<std::uint64_t> memory;  // bytes, at least 128 MiB; by default half of what the machine allows
  std::optional<unsigned> threads;      // by default the usable cores
  std::string temp_dir;                 // for spill files; by default the store's own directory
  Io io = Io::kAuto;
};

// How repeated edges, in either direction, combine. kAuto is kMax, but in an append it is the store's rule.
enum class Duplicates { kMax, kSum, kMin, kMean, kAuto };
// What ingest does when the store holds a graph already.
enum class Existing { kRefuse, kAppend, kReplace };

// How far apart two rows of features are.
enum class Metric { kEuclidean, kCosine };

enum class ColumnType { kNumber, kCategory, kText, kTime, kTags, kVector, kIgnore };
// Of a date such as 3/4/2021.
enum class DateOrder { kDayFirst, kMonthFirst };
// Which counts, when a node has several rows of features that differ.
enum class RepeatedRows { kRefuse, kFirst, kLast };

// How to read a table of features, from any source. Whatever is left empty is as the store has read it before, or else
// is worked out from the values.
struct ColumnOptions {
  std::map<std::string, ColumnType> types;  // by the column's name
  std::vector<std::string> missing;         // values that stand for none
  std::optional<DateOrder> date_order;
  std::optional<RepeatedRows> repeated_rows;
};

struct IngestOptions {
  Duplicates duplicates = Duplicates::kAuto;
  Existing existing = Existing::kRefuse;
  // With features and no edges, the graph joins each row to its nearest. Both are chosen from the features by default.
  // With 0 neighbours the graph has no edges.
  std::optional<unsigned> neighbours = std::nullopt;
  std::optional<Metric> metric = std::nullopt;
  bool distances = false;  // the weights are distances, and become similarities
  // NOLINTNEXTLINE(readability-redundant-member-init): a client that lists only the earlier members gets no warning
  std::vector<std::string> keep_columns = {};  // features that are stored even if they seem to be ids
  ColumnOptions columns = {};                  // NOLINT(readability-redundant-member-init): as above
  // Whether auto may use the edges' direction. By default it does where the source declares one, and an append follows
  // the store.
  std::optional<bool> directed = std::nullopt;
};

// A table of a schema, or the edges of one type.
struct Relation {
  struct Link {
    std::string column;
    std::string table;
  };

  std::string name;
  std::uint64_t rows = 0;     // with every repeat
  std::uint64_t nodes = 0;    // of a table that has a key, or is only linked to
  std::uint64_t columns = 0;  // beside its key, links and time
  bool directed = true;
  std::vector<Link> links;
  std::string first_time;  // empty for rows with no time
  std::string last_time;
};

struct IngestSummary {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;  // undirected and merged
  std::uint64_t components = 0;
  std::uint64_t self_loops = 0;    // dropped
  std::uint64_t zero_weights = 0;  // dropped
  std::uint64_t duplicates = 0;    // merged into another edge
  bool weighted = false;
  double seconds = 0;
  std::uint64_t skipped_lines = 0;  // under TextOptions::skip_bad_lines
  std::uint64_t peak_memory = 0;    // of the whole process
  std::uint64_t features = 0;       // columns, in the store
  std::uint64_t nodes_with_features = 0;
  std::uint64_t neighbours = 0;            // that each row was joined to; 0 when the edges were given
  std::optional<double> neighbour_recall;  // the share of the true nearest that were found, on a sample
  std::vector<Relation> relations = {};    // NOLINT(readability-redundant-member-init): as above. In the store
};

enum class Task { kAuto, kClassify, kRegress, kMultilabel };
enum class Method { kAuto, kTv, kNesterov, kNesterovAccelerated, kMessagePassing, kLp, kPoissonTv };
// The method that the command line calls `name`. Throws UsageError.
TVGRAPH_API Method method_named(std::string_view name);
enum class Precision { kAuto, kSingle, kDouble };

// docs/reference/commands.md describes each. Setting one that the method cannot use is a UsageError.
struct LearnOptions {
  std::string name = "default";
  Task task = Task::kAuto;
  Method method = Method::kAuto;
  std::optional<double> epsilon;
  std::optional<double> lambda;
  std::optional<double> tolerance;
  std::optional<std::uint64_t> iterations;
  std::optional<double> mu;
  std::optional<double> kappa;
  std::optional<std::uint64_t> consensus_rounds;
  std::map<std::string, double> class_shares;
  Precision precision = Precision::kAuto;
  bool resume = false;
  bool fresh = false;  // of no effect, since every run fits anew
  double checkpoint_seconds = 60;
  std::string class_shares_file;  // rows of a label and its share, in place of class_shares
  bool no_features = false;       // auto uses the edges alone, as the other methods do
  // NOLINTNEXTLINE(readability-redundant-member-init): a client that lists only the earlier members gets no warning
  std::vector<std::string> keep_columns = {};  // features that auto uses even if they seem to give the labels away
  // Every label is as of this time: ISO 8601, or a plain number.
  std::string at = {};  // NOLINT(readability-redundant-member-init): as above
  // How long a label with a time takes to be known, such as "30d". By default it counts strictly after its own time.
  std::string label_delay = {};  // NOLINT(readability-redundant-member-init): as above
};

enum class Stopped { kConverged, kIterationLimit, kInterrupted };

// A source of evidence that counted.
struct Evidence {
  std::string source;
  double weight = 0;  // its share of all
};

// How good a result is by one measure, on seeds that nothing was fitted to.
struct Estimate {
  std::string metric;  // "accuracy", "average_precision", "roc_auc", "r2" or "micro_f1"
  double value = 0;
  double low = 0;  // a 90% interval
  double high = 0;
  double baseline = 0;   // what guessing scores
  std::string of_class;  // the rarest, for a measure of one class
};

// How a model did on the seeds of one period, having learned from earlier ones.
struct Period {
  std::string first_time;
  std::string last_time;
  std::uint64_t seeds = 0;
  std::vector<Estimate> estimates;  // empty where the seeds are too few
};

struct LearnSummary {
  Method method = Method::kAuto;  // the one that ran
  Task task = Task::kAuto;        // never kAuto
  std::uint64_t seeds = 0;
  std::uint64_t classes = 0;
  std::uint64_t unreached = 0;
  std::uint64_t iterations = 0;
  Stopped stopped = Stopped::kConverged;
  // Of the stored result; absent when interrupted.
  std::optional<double> total_variation;
  std::optional<double> seed_error;
  // tv: the optimum lies between these.
  std::optional<double> objective;
  std::optional<double> lower_bound;
  // auto: what it chose and why, and how well that did on seeds that it held out.
  std::string choice;
  std::optional<double> estimated_accuracy;
  std::optional<double> estimated_r2;
  std::uint64_t contradicted = 0;  // seeds whose label the rest of the data speaks against
  double seconds = 0;
  std::uint64_t bytes_read = 0;
  std::uint64_t peak_memory = 0;         // of the whole process
  bool no_better_than_guessing = false;  // auto: on the held-out seeds
  std::vector<Evidence> evidence;        // auto: the heaviest first
  bool linked_nodes_differ = false;      // more than nodes at random do
  bool ranking = false;                  // the seeds are of one class, so the scores only put the nodes in order
  // Of a ranking: the chance that a held-out seed is above another node, and the share of them above the middle one.
  std::optional<double> estimated_roc_auc;
  std::optional<double> estimated_median_rank;
  std::optional<double> estimated_micro_f1;  // of several labels a node
  // NOLINTNEXTLINE(readability-redundant-member-init): a client that lists only the earlier members gets no warning
  std::vector<Estimate> estimates = {};  // auto: the one to go by first
  std::vector<Period> backtest = {};     // NOLINT(readability-redundant-member-init): as above. The earliest first
                                         // Of a schema: the one that was labelled.
  std::string table = {};                // NOLINT(readability-redundant-member-init): as above
  // The columns, aggregates and paths that counted most, in the user's names.
  std::vector<Evidence> parts = {};  // NOLINT(readability-redundant-member-init): as above
};

}  // namespace tvgraph
