#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "tvgraph/tvgraph.h"

// Every option by name, for the front ends that take them as text.
namespace tvgraph::core {

// What the options come to, for each operation.
struct Options {
  Resources resources;
  std::optional<std::string> name;
  IngestOptions ingest;
  EdgeFileOptions edge_file;
  LabelFileOptions label_file;
  LearnOptions learn;
  QueryOptions query;
  ExplainOptions explain;
  SuggestOptions suggest;
  EvaluateOptions evaluate;
  InfoOptions info;
  std::string model;
};

struct Option {
  struct Value {
    std::string_view name;
    std::string_view text;  // "true" or "false" for a switch
  };

  bool serves(std::string_view operation) const;

  std::string_view name;
  std::string_view placeholder;  // for the value, in help; empty for a switch
  std::string help;
  std::string_view group;                    // the heading that help lists it under
  std::string_view operations;               // that heed it, apart by blanks; run heeds those of ingest and learn too
  std::function<void(Options&, Value)> set;  // throws UsageError
  bool for_files = false;                    // it names a file to read, or says how to read one
  bool for_lasting_stores = false;           // it is of no use on a temporary store
  bool repeats = false;                      // it takes several values, with a line end between each two
};

std::span<const Option> all_options();
// Null when there is none such.
const Option* find_option(std::string_view name);
// Throws UsageError, listing the options, unless `name` is one.
const Option& option_named(std::string_view name);

// As a caller spelled them, by name.
using OptionTexts = std::map<std::string, std::string>;
// Throws UsageError for an unknown name, or a value that its option does not take.
Options parse_options(const OptionTexts& texts);

// Those that predict heeds, contributions, and schema.
PredictOptions predict_options(const Options& options);
PredictOptions contribution_options(const Options& options);
SchemaOptions schema_options(const Options& options);

// What to say for std::bad_alloc.
Message out_of_memory();

// "graphml, dot, tsv, csv or model", for help.
std::string export_formats();

}  // namespace tvgraph::core
