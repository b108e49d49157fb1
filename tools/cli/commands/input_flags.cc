#include "tools/cli/commands/input_flags.h"

#include <algorithm>

namespace tvgraph::cli {

namespace {

Flag id_attribute_flag() {
  return {"id-attribute", "NAME", "In a graph format, call nodes by this attribute and not by their ids"};
}

}  // namespace

FlagGroup text_flags(Layouts layouts) {
  const std::string delimiters = "tab, comma, semicolon, bar, blanks, none, or one character";
  FlagGroup group{"Reading text (each is worked out from the file unless given)"};
  if ((layouts & kMainLayout) != 0) {
    group.flags.push_back({"delimiter", "NAME", delimiters});
    group.flags.push_back({"header", "yes|no", "Whether the first row names the columns"});
  }
  if ((layouts & kLabelLayout) != 0) {
    group.flags.push_back({"label-delimiter", "NAME", "Of the labels: " + delimiters});
    group.flags.push_back({"label-header", "yes|no", "Whether the labels' first row names the columns"});
  }
  group.flags.push_back({"decimal", "point|comma", "The decimal mark"});
  group.flags.push_back({"encoding", "NAME", "The encoding of a file that is not Unicode, such as windows-1252"});
  group.flags.push_back({"skip-bad-lines", "", "Count the lines that cannot be read, and go on"});
  return group;
}

TextOptions read_text_options(const Arguments& arguments, Layouts layout) {
  TextOptions options{.encoding = arguments.text("encoding"),
                      .decimal = arguments.text("decimal"),
                      .skip_bad_lines = arguments.has("skip-bad-lines")};
  if (layout == kNoLayout) return options;
  const std::string prefix = layout == kLabelLayout ? "label-" : "";
  options.delimiter = arguments.text(prefix + "delimiter");
  if (arguments.has(prefix + "header")) options.header = arguments.choice(prefix + "header", {"yes", "no"}) == 0;
  return options;
}

FlagGroup edge_flags() {
  return {"Edges",
          {{"format", "NAME", "edges, mtx, metis, pajek, gml, graphml, gexf or dot (default: detected)"},
           {"source", "COLUMN", "The column of one end, by name or by position from 1"},
           {"target", "COLUMN", "The column of the other end"},
           {"weight", "COLUMN", "The column of the weight; in a graph format, its attribute"},
           {"unweighted", "", "Every edge weighs 1"},
           {"duplicates", "RULE", "How repeated edges, in either direction, combine: max (default), sum, min or mean"},
           {"nodes", "FILE", "More nodes, which may have no edge"},
           id_attribute_flag()}};
}

std::unique_ptr<EdgeFiles> open_edges(const Arguments& arguments) {
  arguments.forbid_together("weight", "unweighted");
  return open_edge_files(arguments.list("EDGES"), {.format = arguments.text("format"),
                                                   .source_column = arguments.text("source"),
                                                   .target_column = arguments.text("target"),
                                                   .weight_column = arguments.text("weight"),
                                                   .unweighted = arguments.has("unweighted"),
                                                   .nodes_file = arguments.text("nodes"),
                                                   .id_attribute = arguments.text("id-attribute"),
                                                   .text = read_text_options(arguments, kMainLayout)});
}

FlagGroup label_flags(Flag file) {
  return {"Labels",
          {std::move(file),
           {"node-column", "COLUMN", "The column of the node, by name or by position from 1"},
           {"label-column", "COLUMN", "The column of the label"},
           {"label-attribute", "NAME", "The file is a graph, and this attribute of its nodes is the label"},
           id_attribute_flag(),
           {"unlabelled", "VALUE", "A label that stands for none, such as -1"}}};
}

std::unique_ptr<LabelFile> open_labels(const Arguments& arguments, const std::string& file_flag) {
  LabelFileOptions options{.node_column = arguments.text("node-column"),
                           .label_column = arguments.text("label-column"),
                           .label_attribute = arguments.text("label-attribute"),
                           .text = read_text_options(arguments, kLabelLayout)};
  // In `run`, --id-attribute may be for the graph alone, beside a table of labels.
  if (arguments.has("label-attribute") || !arguments.has("EDGES"))
    options.id_attribute = arguments.text("id-attribute");
  if (arguments.list("EDGES") == arguments.list(file_flag)) options.format = arguments.text("format");
  if (arguments.has("unlabelled")) options.unlabelled = arguments.text("unlabelled");
  return open_label_file(arguments.text(file_flag), options);
}

void require_one_stdin(const Arguments& arguments, std::initializer_list<const char*> names) {
  std::ptrdiff_t readers = 0;
  for (const char* name : names) {
    const std::vector<std::string> paths = arguments.list(name);
    readers += std::count(paths.begin(), paths.end(), "-");
  }
  if (readers > 1) throw UsageError("standard input can be read only once, and more than one file is \"-\"");
}

}  // namespace tvgraph::cli
