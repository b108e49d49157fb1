// How to read users' files. Whatever is left empty is worked out from the file, and the monitor hears what was chosen.
//
// The path "-" is standard input, "data.zip/edges.csv" a member of an archive, and a folder its parts. A column is a
// header's name, or a position from 1. Later releases may add members at the end of each struct, so set them by name.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace tvgraph {

struct TextOptions {
  std::string encoding;   // iconv's name for the encoding of files that are not Unicode
  std::string delimiter;  // "tab", "comma", "semicolon", "bar", "blanks", "none", or up to 16 bytes of text
  std::string decimal;    // "point" or "comma"
  std::optional<bool> header;
  bool skip_bad_lines = false;
  bool plain_numbers = false;  // read "007" and "7.0" as "7", among ids and labels
};

struct FeatureFileOptions {
  std::string path;  // a table, svmlight, .npy, .npz or Matrix Market; empty for no features
  std::string id_column;
  std::vector<std::string> columns;  // by default all but the id
  std::vector<std::string> ignored_columns;
  std::optional<std::uint64_t> first_id;  // the file has no ids, and its rows are the nodes from this one
  TextOptions text;
};

struct EdgeFileOptions {
  std::string format;
  std::string source_column;
  std::string target_column;
  std::string weight_column;  // in a graph format, an attribute of the edges
  bool unweighted = false;
  std::string nodes_file;    // more nodes, which may have no edge
  std::string id_attribute;  // the attribute that nodes go by, in place of a graph format's own ids
  TextOptions text;
  FeatureFileOptions features;
  bool bipartite = false;                 // the two ends are numbered apart, and get ids that tell them apart
  std::optional<std::uint64_t> first_id;  // the node of the first row of a matrix that names none
  // In place of edges and features: the path of a schema that describes several tables, or its JSON.
  std::string schema;
  // Columns of a table of edges: the one whose values are types, the attributes to keep, and the one with the times.
  std::string type_column;
  std::vector<std::string> edge_columns;
  std::string time_column;
};

struct LabelFileOptions {
  std::string node_column;
  std::string label_column;
  std::string label_attribute;            // the file is a graph, and this attribute of its nodes is the label
  std::string id_attribute;               // as for the edges
  std::string format;                     // as for the edges
  std::optional<std::string> unlabelled;  // a label that stands for none
  TextOptions text;
  std::optional<std::uint64_t> first_id;  // the file has no ids, and its rows are the nodes from this one
  std::string time_column;                // each label is as of this time
};

struct LabelFile {
  std::string path;
  LabelFileOptions options;
  std::vector<std::string> more_paths;  // further files, read with the same options
};

}  // namespace tvgraph
