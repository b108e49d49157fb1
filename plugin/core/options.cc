#include "plugin/core/options.h"

#include <algorithm>
#include <array>
#include <vector>

#include "algorithms/analysis/suggest.h"
#include "algorithms/learn_options.h"
#include "algorithms/problem/seeds.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/registry.h"
#include "storage/formats/sniff/column_types.h"
#include "storage/formats/text/ascii.h"
#include "storage/neighbours/neighbour_graph.h"

namespace tvgraph::core {
namespace {

using Value = Option::Value;

constexpr std::string_view kEvery =
    "ingest learn query predict contributions explain evaluate suggest export report info check remove schema";
constexpr std::string_view kOfResults =
    "learn query predict contributions explain evaluate suggest export report remove";
constexpr std::string_view kReadingRows = "ingest predict contributions";
constexpr std::string_view kReadingTables = "ingest predict contributions schema";
constexpr std::string_view kReadingLabels = "learn evaluate report";
constexpr std::string_view kReadingGraphs = "ingest learn predict contributions evaluate report";
constexpr std::string_view kReadingText = "ingest learn query predict contributions evaluate suggest report schema";
constexpr std::uint64_t kMostThreads = 4096;

constexpr std::uint64_t kLargestFirstId = std::uint64_t{1} << 62;

bool on(Value v) { return parse_switch(v.name, v.text); }
std::uint64_t up_to(std::uint64_t most, Value v) { return parse_whole(v.name, v.text, 1, most); }
// `names` are in the order of the enumeration.
template <class Enum>
Enum one_of(std::initializer_list<std::string_view> names, Value v) {
  return static_cast<Enum>(parse_choice(v.name, v.text, names));
}
bool yes(Value v) { return one_of<int>({"yes", "no"}, v) == 0; }

std::uint64_t size(Value v) {
  if (const std::optional<std::uint64_t> bytes = parse_bytes(v.text)) return *bytes;
  throw UsageError(phrase("{} takes a size such as 256M or 4G, not {}", option(v.name), quote(v.text)));
}

// A name may hold "=", and a type does not.
std::map<std::string, ColumnType> column_types(Value v) {
  std::map<std::string, ColumnType> types;
  for (const std::string& entry : parse_list(v.text, '\n')) {
    const std::size_t mark = entry.rfind('=');
    if (mark == std::string::npos || mark == 0)
      throw UsageError(
          phrase("{} takes a column and its type, such as zip=category, not {}", option(v.name), quote(entry)));
    const auto type = static_cast<ColumnType>(parse_choice(v.name, entry.substr(mark + 1), formats::kColumnTypeNames));
    if (types.emplace(entry.substr(0, mark), type).first->second != type)
      throw UsageError(phrase("{} gives the column {} two types", option(v.name), quote(entry.substr(0, mark))));
  }
  return types;
}

void set_direction(IngestOptions& options, bool directed) {
  if (options.directed == !directed) refuse_together("directed", "undirected");
  options.directed = directed;
}

void set_existing(IngestOptions& options, Existing choice) {
  if (options.existing != Existing::kRefuse) refuse_together("append", "replace");
  options.existing = choice;
}

std::array<TextOptions*, 4> texts_of(Options& o) {
  return {&o.edge_file.text, &o.edge_file.features.text, &o.label_file.text, &o.query.node_list_text};
}

std::string input_formats() {
  std::vector<std::string_view> names;
  for (const formats::Format* format : formats::named_formats()) names.push_back(formats::usual_name(*format));
  return listed(names);
}

std::vector<Option> for_files(std::vector<Option> options) {
  for (Option& each : options) each.for_files = true;
  return options;
}

std::vector<Option> result_options() {
  return {
      {.name = "name",
       .placeholder = "NAME",
       .help = "Which result; learning again replaces it (default: default)",
       .operations = kOfResults,
       .set = [](Options& o,
                 Value v) { o.name = o.learn.name = o.query.name = o.explain.name = o.suggest.name = v.text; },
       .for_lasting_stores = true},
      {.name = "node_list",
       .placeholder = "FILE",
       .help = "The nodes listed in a file; - is standard input",
       .operations = "query predict evaluate suggest",
       .set = [](Options& o, Value v) { o.query.node_list = v.text; },
       .for_files = true},
      {.name = "model",
       .placeholder = "FILE",
       .help = "An exported model to apply, in place of a result's",
       .operations = "predict contributions",
       .set = [](Options& o, Value v) { o.model = v.text; },
       .for_files = true},
      {.name = "contradicted",
       .help = "The seeds whose label the rest of the data speaks against",
       .operations = "query",
       .set = [](Options& o, Value v) { o.query.contradicted = on(v); }},
      {.name = "held_out",
       .help = "The seeds that were held out, with what they got then",
       .operations = "query",
       .set = [](Options& o, Value v) { o.query.held_out = on(v); }},
      {.name = "thresholds",
       .help = "For each threshold on a class's score: how many are flagged, the precision and the recall",
       .operations = "evaluate",
       .set = [](Options& o, Value v) { o.evaluate.thresholds = on(v); }},
      {.name = "against",
       .placeholder = "NAME",
       .help = "Give the difference from this other result, with its interval",
       .operations = "evaluate",
       .set = [](Options& o, Value v) { o.evaluate.against = v.text; }},
      {.name = "top",
       .placeholder = "K",
       .help = "The K likeliest classes (default: 1); in an explanation, K neighbours (default: 10)",
       .operations = "query predict explain run",
       .set = [](Options& o, Value v) { o.query.top = o.explain.top = up_to(kMostClasses, v); }},
      {.name = "scores",
       .help = "Add a column score:CLASS for every class",
       .operations = "query predict run",
       .set = [](Options& o, Value v) { o.query.scores = on(v); }},
      {.name = "class",
       .placeholder = "CLASS",
       .help = "The class to rank the nodes that are not seeds by, to explain, or to set thresholds for",
       .operations = "query predict contributions evaluate run",
       .set = [](Options& o, Value v) { o.query.ranked_class = v.text; }},
      {.name = "first",
       .placeholder = "N",
       .help = "How many nodes of that ranking, or parts of an explanation (default: all)",
       .operations = "query predict contributions run",
       .set = [](Options& o, Value v) { o.query.first = up_to(kMostNodes, v); }},
      {.name = "count",
       .placeholder = "N",
       .help = "How many nodes (default: 10)",
       .operations = "suggest",
       .set = [](Options& o, Value v) { o.suggest.count = up_to(kMostSuggestions, v); }},
      {.name = "classes",
       .placeholder = "K",
       .help = "How many classes the run to size has (default: real values)",
       .operations = "info",
       .set = [](Options& o, Value v) { o.info.classes = up_to(kMostClasses, v); }},
  };
}

std::vector<Option> graph_options() {
  return {
      {.name = "append",
       .help = "Add to the stored graph; its results stay readable, marked stale",
       .operations = "ingest",
       .set =
           [](Options& o, Value v) {
             if (on(v)) set_existing(o.ingest, Existing::kAppend);
           },
       .for_lasting_stores = true},
      {.name = "replace",
       .help = "Replace the stored graph, and remove its results",
       .operations = "ingest",
       .set =
           [](Options& o, Value v) {
             if (on(v)) set_existing(o.ingest, Existing::kReplace);
           },
       .for_lasting_stores = true},
      {.name = "directed",
       .help = "Keep the edges' direction (default: where the source declares one)",
       .operations = kReadingRows,
       .set =
           [](Options& o, Value v) {
             if (on(v)) set_direction(o.ingest, true);
           }},
      {.name = "undirected",
       .help = "Drop it",
       .operations = kReadingRows,
       .set =
           [](Options& o, Value v) {
             if (on(v)) set_direction(o.ingest, false);
           }},
      {.name = "duplicates",
       .placeholder = "RULE",
       .help = "How repeated edges, in either direction, combine: max (default), sum, min or mean",
       .operations = "ingest",
       .set =
           [](Options& o, Value v) {
             o.ingest.duplicates = one_of<Duplicates>({"max", "sum", "min", "mean"}, v);
           }},
      {.name = "distances",
       .help = "The weights are distances: turn them into similarities, at the scale of their median",
       .operations = "ingest",
       .set = [](Options& o, Value v) { o.ingest.distances = on(v); }},
      {.name = "neighbours",
       .placeholder = "K",
       .help = "With features and no edges: how many nearest rows each is joined to; 0 makes no graph (default: 10)",
       .operations = "ingest",
       .set =
           [](Options& o, Value v) {
             o.ingest.neighbours = static_cast<unsigned>(parse_whole(v.name, v.text, 0, kMostNeighbours));
           }},
      {.name = "metric",
       .placeholder = "NAME",
       .help = "What nearest means there: euclidean or cosine (default: by the kind of features)",
       .operations = "ingest",
       .set =
           [](Options& o, Value v) {
             o.ingest.metric = one_of<Metric>({"euclidean", "cosine"}, v);
           }},
  };
}

std::vector<Option> edge_file_options() {
  return for_files({
      {.name = "format",
       .placeholder = "NAME",
       .help = input_formats() + " (default: detected)",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.format = v.text; }},
      {.name = "source",
       .placeholder = "COLUMN",
       .help = "The column of one end, by name or by position from 1",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.edge_file.source_column = v.text; }},
      {.name = "target",
       .placeholder = "COLUMN",
       .help = "The column of the other end",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.edge_file.target_column = v.text; }},
      {.name = "weight",
       .placeholder = "COLUMN",
       .help = "The column of the weight; in a graph format, its attribute",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.weight_column = v.text; }},
      {.name = "unweighted",
       .help = "Every edge weighs 1",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.unweighted = on(v); }},
      {.name = "bipartite",
       .help = "The two ends are numbered apart, so call the nodes COLUMN:id, or Lid and Rid with no header",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.bipartite = on(v); }},
      {.name = "edge_type",
       .placeholder = "COLUMN",
       .help = "The column whose values are types of edge",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.type_column = v.text; }},
      {.name = "edge_columns",
       .placeholder = "A,B",
       .help = "Attributes of the edges to learn from",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.edge_columns = parse_list(v.text); }},
      {.name = "edge_time",
       .placeholder = "COLUMN",
       .help = "The column that says when each edge happened",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.time_column = v.text; }},
      {.name = "nodes",
       .placeholder = "FILE",
       .help = "More nodes, which may have no edge",
       .operations = "ingest",
       .set = [](Options& o, Value v) { o.edge_file.nodes_file = v.text; }},
  });
}

std::vector<Option> feature_file_options() {
  return for_files({
      {.name = "features",
       .placeholder = "FILE",
       .help = "A row for each node: a table, svmlight, .npy, .npz or Matrix Market",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.features.path = v.text; }},
      {.name = "feature_id",
       .placeholder = "COLUMN",
       .help = "The column of the nodes' ids (default: by its name, or the first)",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.edge_file.features.id_column = v.text; }},
      {.name = "feature_columns",
       .placeholder = "A,B",
       .help = "The columns to use (default: all but the id)",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.edge_file.features.columns = parse_list(v.text); }},
      {.name = "ignore_columns",
       .placeholder = "A,B",
       .help = "Columns to leave out",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.edge_file.features.ignored_columns = parse_list(v.text); }},
      {.name = "feature_delimiter",
       .placeholder = "NAME",
       .help = "Of the features: tab, comma, semicolon, bar, blanks, or any short text",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.edge_file.features.text.delimiter = v.text; }},
      {.name = "feature_header",
       .placeholder = "yes|no",
       .help = "Whether the features' first row names the columns",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.edge_file.features.text.header = yes(v); }},
  });
}

std::vector<Option> column_options() {
  return {
      {.name = "column_type",
       .placeholder = "NAME=TYPE",
       .help = "What a column is: " + listed(formats::kColumnTypeNames) + ". Repeat it for more columns",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.ingest.columns.types = column_types(v); },
       .repeats = true},
      {.name = "missing",
       .placeholder = "VALUE",
       .help = "A value of the features that stands for none. Repeat it for more values",
       .operations = kReadingTables,
       .set = [](Options& o, Value v) { o.ingest.columns.missing = parse_list(v.text, '\n'); },
       .repeats = true},
      {.name = "date_order",
       .placeholder = "dmy|mdy",
       .help = "Whether a date such as 3/4/2021 starts with its day or its month",
       .operations = kReadingTables,
       .set =
           [](Options& o, Value v) {
             o.ingest.columns.date_order = one_of<DateOrder>({"dmy", "mdy"}, v);
           }},
      {.name = "repeated_rows",
       .placeholder = "RULE",
       .help = "Which counts when a node has rows of features that differ: first, last or refuse (default)",
       .operations = kReadingRows,
       .set =
           [](Options& o, Value v) {
             o.ingest.columns.repeated_rows = one_of<RepeatedRows>({"refuse", "first", "last"}, v);
           }},
  };
}

std::vector<Option> label_file_options() {
  return for_files({
      {.name = "node_column",
       .placeholder = "COLUMN",
       .help = "The column of the node, by name or by position from 1",
       .operations = kReadingLabels,
       .set = [](Options& o, Value v) { o.label_file.node_column = v.text; }},
      {.name = "label_column",
       .placeholder = "COLUMN",
       .help = "The column of the label",
       .operations = kReadingLabels,
       .set = [](Options& o, Value v) { o.label_file.label_column = v.text; }},
      {.name = "time_column",
       .placeholder = "COLUMN",
       .help = "Each row of the labels or the nodes is as of this time, and sees only the rows up to it",
       .operations = "learn predict evaluate report",
       .set = [](Options& o, Value v) { o.label_file.time_column = o.query.time_column = v.text; }},
      {.name = "label_attribute",
       .placeholder = "NAME",
       .help = "The file is a graph, and this attribute of its nodes is the label",
       .operations = kReadingLabels,
       .set = [](Options& o, Value v) { o.label_file.label_attribute = v.text; }},
      {.name = "unlabelled",
       .placeholder = "VALUE",
       .help = "A label that stands for none, such as -1",
       .operations = kReadingLabels,
       .set = [](Options& o, Value v) { o.label_file.unlabelled = v.text; }},
      {.name = "class_shares",
       .placeholder = "FILE",
       .help = "Rows of a label and its share: how common each class is among all nodes",
       .operations = "learn",
       .set = [](Options& o, Value v) { o.learn.class_shares_file = v.text; }},
  });
}

std::vector<Option> text_options() {
  return for_files({
      {.name = "delimiter",
       .placeholder = "NAME",
       .help = "tab, comma, semicolon, bar, blanks, none, or any short text",
       .operations = "ingest query predict contributions evaluate suggest",
       .set = [](Options& o, Value v) { o.edge_file.text.delimiter = o.query.node_list_text.delimiter = v.text; }},
      {.name = "header",
       .placeholder = "yes|no",
       .help = "Whether the first row names the columns",
       .operations = "ingest query predict contributions evaluate suggest",
       .set = [](Options& o, Value v) { o.edge_file.text.header = o.query.node_list_text.header = yes(v); }},
      {.name = "label_delimiter",
       .placeholder = "NAME",
       .help = "Of the labels: tab, comma, semicolon, bar, blanks, none, or any short text",
       .operations = kReadingLabels,
       .set = [](Options& o, Value v) { o.label_file.text.delimiter = v.text; }},
      {.name = "label_header",
       .placeholder = "yes|no",
       .help = "Whether the labels' first row names the columns",
       .operations = kReadingLabels,
       .set = [](Options& o, Value v) { o.label_file.text.header = yes(v); }},
      {.name = "id_attribute",
       .placeholder = "NAME",
       .help = "In a graph format, call nodes by this attribute and not by their ids",
       .operations = kReadingGraphs,
       .set = [](Options& o, Value v) { o.edge_file.id_attribute = o.label_file.id_attribute = v.text; }},
      {.name = "first_id",
       .placeholder = "N",
       .help = "A file with no ids has a row for each node, from N",
       .operations = "ingest learn predict contributions evaluate report schema",
       .set =
           [](Options& o, Value v) {
             o.label_file.first_id = o.edge_file.first_id = o.edge_file.features.first_id =
                 parse_whole(v.name, v.text, 0, kLargestFirstId);
           }},
      {.name = "plain_numbers",
       .help = "Read 007 and 7.0 as 7, among ids and labels",
       .operations = kReadingText,
       .set =
           [](Options& o, Value v) {
             for (TextOptions* text : texts_of(o)) text->plain_numbers = on(v);
           }},
      {.name = "decimal",
       .placeholder = "point|comma",
       .help = "The decimal mark",
       .operations = kReadingText,
       .set =
           [](Options& o, Value v) {
             for (TextOptions* text : texts_of(o)) text->decimal = v.text;
           }},
      {.name = "encoding",
       .placeholder = "NAME",
       .help = "The encoding of a file that is not Unicode, such as windows-1252",
       .operations = kReadingText,
       .set =
           [](Options& o, Value v) {
             for (TextOptions* text : texts_of(o)) text->encoding = v.text;
           }},
      {.name = "skip_bad_lines",
       .help = "Count the lines that cannot be read, and go on",
       .operations = kReadingText,
       .set =
           [](Options& o, Value v) {
             for (TextOptions* text : texts_of(o)) text->skip_bad_lines = on(v);
           }},
  });
}

std::vector<Option> schema_file_options() {
  return for_files({
      {.name = "schema",
       .placeholder = "FILE",
       .help = "Several tables with their keys, links and times, in place of edges and features",
       .operations = kReadingRows,
       .set = [](Options& o, Value v) { o.edge_file.schema = v.text; }},
  });
}

std::string_view operations_of(std::string_view learn_option) {
  if (learn_option == "method") return "learn info";
  if (learn_option == "at") return "learn predict contributions evaluate";
  return learn_option == "keep_columns" ? "ingest learn schema" : "learn";
}

std::vector<Option> method_options() {
  std::vector<Option> options;
  for (const LearnOption& each : learn_options()) {
    options.push_back({.name = each.name,
                       .placeholder = each.placeholder,
                       .help = each.help,
                       .operations = operations_of(each.name),
                       .set = [&each](Options& o, Value v) { each.set(o.learn, v.name, v.text); },
                       .for_lasting_stores = each.get == nullptr});
  }
  return options;
}

std::vector<Option> resource_options() {
  return {
      {.name = "threads",
       .placeholder = "N",
       .help = "The most threads that compute (default: the usable cores)",
       .operations = kEvery,
       .set = [](Options& o, Value v) { o.resources.threads = static_cast<unsigned>(up_to(kMostThreads, v)); }},
      {.name = "memory",
       .placeholder = "SIZE",
       .help = "The peak memory, such as 256M or 4G (default: half of the machine's)",
       .operations = kEvery,
       .set = [](Options& o, Value v) { o.resources.memory = size(v); }},
      {.name = "temp_dir",
       .placeholder = "DIR",
       .help = "Where spill files go (default: the store's directory)",
       .operations = kEvery,
       .set = [](Options& o, Value v) { o.resources.temp_dir = v.text; }},
      {.name = "io",
       .placeholder = "MODE",
       .help = "auto, direct or buffered; direct bypasses the page cache",
       .operations = "learn",
       .set =
           [](Options& o, Value v) {
             o.resources.io = one_of<Io>({"auto", "direct", "buffered"}, v);
           }},
  };
}

}  // namespace

bool Option::serves(std::string_view operation) const { return formats::is_one_of(operation, operations); }

std::span<const Option> all_options() {
  static const std::vector<Option> all = [] {
    std::vector<Option> options;
    const auto add = [&](std::string_view heading, std::vector<Option> group) {
      for (Option& each : group) options.emplace_back(std::move(each)).group = heading;
    };
    add("Labels", label_file_options());
    add("Results", result_options());
    add("Learning", method_options());
    add("The graph", graph_options());
    add("Tables", schema_file_options());
    add("Edges", edge_file_options());
    add("Features", feature_file_options());
    add("Columns of features (each is worked out from the values unless given)", column_options());
    add("Reading files (each is worked out from the file unless given)", text_options());
    add("General", resource_options());
    return options;
  }();
  return all;
}

const Option* find_option(std::string_view name) {
  const std::span<const Option> all = all_options();
  const auto found = std::find_if(all.begin(), all.end(), [&](const Option& each) { return each.name == name; });
  return found == all.end() ? nullptr : &*found;
}

const Option& option_named(std::string_view name) {
  if (const Option* found = find_option(name)) return *found;
  std::vector<std::string_view> names;
  for (const Option& each : all_options()) names.push_back(each.name);
  std::sort(names.begin(), names.end());
  throw UsageError("there is no option " + quote(name) + "; use " + listed(names));
}

Message out_of_memory() {
  return {.fault = "the system has no more memory to give",
          .remedies = {phrase("a lower {} makes tvgraph use the disk", option("memory"))}};
}

}  // namespace tvgraph::core
