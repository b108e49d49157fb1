#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/base/instant.h"
#include "storage/base/reading_options.h"
#include "storage/base/value_type.h"
#include "storage/db/database.h"

namespace tvgraph {

struct GraphInfo {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;  // undirected and merged
  std::uint64_t components = 0;
  std::uint64_t max_neighbours = 0;
  double max_degree = 0;    // weighted
  double total_degree = 0;  // twice the edges' weight
  double min_weight = 1;
  double max_weight = 1;
  std::uint32_t band_nodes = 0;
  std::uint64_t adjacency_bytes = 0;
  std::uint64_t fingerprint = 0;  // a hash of the ids and the arcs as stored, which tells copies from other graphs
  std::uint64_t disorder = 0;     // what appends have added to a pass since the arcs were last sorted, in arcs

  Table id_to_number;
  Table number_to_id;
  Table adjacency;
  Table layout;
  Table degrees;     // double
  Table neighbours;  // std::uint32_t
  Table component;   // std::uint32_t, numbered from 0

  double mean_weight() const { return edges == 0 ? 1 : total_degree / (2 * static_cast<double>(edges)); }
  bool weighted() const { return edges > 0 && (min_weight != 1 || max_weight != 1); }
  // Differs between any two graphs that one store has held.
  std::uint64_t generation() const { return adjacency.id; }
};

struct FeatureInfo {
  std::uint64_t nodes = 0;    // that have a row
  std::uint64_t columns = 0;  // as the user gave them
  std::uint64_t entries = 0;  // over all rows
  std::uint64_t fingerprint = 0;
  Table schema;
  Table rows;
  bool has_readings = false;  // the schema ends with how each column is read, as it does from format 3
};

// One of the nodes that each row of a relation joins.
struct End {
  std::string name;          // a link's columns, or "source" or "target"; empty for a keyed row itself
  std::string table;         // of its nodes; empty without a schema
  std::uint64_t rows = 0;    // that have it
  std::uint64_t absent = 0;  // nodes that it names, and that their listed table has no row for
};

// A table of a schema, or the edges of one type. Each row is an event between its ends.
struct RelationInfo {
  bool has_columns() const { return columns.schema.files > 0; }

  std::string name;
  std::vector<End> ends;
  bool keyed = false;      // the first end is the row itself
  bool symmetric = false;  // edges with no direction, which are all listed under the first end
  bool timed = false;
  bool weighted = false;
  std::uint64_t rows = 0;
  double first_time = 0;
  double last_time = 0;
  FeatureInfo columns;  // how the other columns are read; for a keyed table, also each node's row of them
};

struct NodeTable {
  std::string name;
  std::uint64_t nodes = 0;
};

// What the undirected graph leaves out: direction, types, times, attributes and repeats.
struct Relations {
  bool has_schema() const { return !tables.empty(); }
  std::optional<std::size_t> find(std::string_view name) const;
  // The table that an id of the form TABLE:key is in.
  std::optional<std::uint16_t> table_of(std::string_view id) const;
  // Of any row; kAlways where none has a time.
  double last_time() const;

  std::vector<RelationInfo> all;
  std::vector<NodeTable> tables;  // empty without a schema
  TimeKind times = TimeKind::kNone;
  std::uint64_t fingerprint = 0;
  Table events;
  Table node_tables;  // std::uint16_t: each node's place in `tables`; it has no files without a schema
};

// How a graph was made from the features.
struct NeighbourRule {
  std::uint32_t count = 0;
  bool cosine = false;
};

// What one source of evidence says of each node.
struct Votes {
  std::string source;
  Table table;  // float: a value, or the index of a class; NaN for nothing
};

// Something that a method measured as it ran, at some of its iterations.
struct Curve {
  std::string quantity;
  std::vector<std::uint64_t> iterations;
  std::vector<double> values;
  std::vector<double> bounds;  // proven lower bounds on the optimum; empty where the method has none

  friend bool operator==(const Curve&, const Curve&) = default;
};

// How a result came about. A catalog may lack it.
struct History {
  std::map<std::string, std::string> settings;  // by flag: "--labels", "--epsilon", ...
  std::vector<Curve> curves;
};

// What a result was learned on, which tells what has changed since.
struct Origin {
  Table degrees;                // the graph's, which this keeps alive; it has no files where the origin is unknown
  std::uint64_t features = 0;   // the fingerprint of those that it used
  Table row_hashes;             // std::uint32_t: a hash of each node's features; it has no files where none were used
  std::uint64_t relations = 0;  // their fingerprint
};

struct ResultInfo {
  std::uint64_t nodes = 0;    // that the graph had
  std::uint32_t classes = 0;  // 0 for real values
  bool stale = false;         // the graph has grown since
  std::string summary;        // a JSON object
  Table rows;
  History history;
  std::vector<Votes> votes;
  bool multilabel = false;     // each score is the chance of its own label
  bool may_have_none = false;  // some seed had none of the labels
  bool ranking = false;        // the one score only puts the nodes in order
  ValueType label_type = ValueType::kUnknown;
  std::uint32_t kept_classes = 0;  // that a row has scores for; 0 for all
  Origin origin;
  Table model;         // it has no files in a result from before format 3
  std::string table;   // of a schema: the one whose nodes have labels
  Instant as_of;       // the time of its rows, where the seeds had times
  Table held_out;      // the seeds' scores when held out; it has no files where none were
  Table known_labels;  // the seeds, where the model reads them as evidence; else it has no files
};

struct CheckpointInfo {
  // What a run must share with this one to go on from it: "seeds", "graph", "--method", ...
  std::map<std::string, std::string> identity;
  Table state;
};

// All that a store holds. Whatever table it does not name is rubbish.
struct Catalog {
  std::optional<GraphInfo> graph;
  std::optional<FeatureInfo> features;
  std::optional<Relations> relations;
  std::optional<NeighbourRule> neighbours;  // when no edge was given
  std::optional<double> distance_scale;     // when the weights were given as distances
  ValueType id_type = ValueType::kText;     // kWhole or kUnsigned if every id is one, and none was given as text
  ReadingOptions reading;
  std::map<std::string, ResultInfo> results;
  std::map<std::string, CheckpointInfo> checkpoints;

  // The features of that table's nodes; without a schema, the graph's.
  std::optional<FeatureInfo> features_of(std::string_view table) const;
  std::vector<Table> tables() const;
  std::string encode() const;
  // Empty when `bytes` is not a catalog.
  static std::optional<Catalog> decode(std::string_view bytes);
};

}  // namespace tvgraph
