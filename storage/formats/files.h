#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/formats/text_options.h"
#include "storage/ingest/edge_source.h"
#include "storage/store/label_source.h"

// The way in for users' files. Everywhere, the path "-" is standard input, and "data.zip/edges.csv" a member of an
// archive. A column is a header's name or a position from 1; empty means that the reader works it out, and says what it
// chose through Context::note().
namespace tvgraph {

struct EdgeFileOptions {
  std::string format;  // empty to detect it
  std::string source_column;
  std::string target_column;
  std::string weight_column;  // in a graph format, an attribute of the edges
  bool unweighted = false;
  std::string nodes_file;    // more nodes, which may have no edge
  std::string id_attribute;  // the attribute that nodes go by, in place of a graph format's own ids
  TextOptions text;
};

struct LabelFileOptions {
  std::string node_column;
  std::string label_column;
  std::string label_attribute;            // the file is a graph, and this attribute of its nodes is the label
  std::string id_attribute;               // as for the edges
  std::string format;                     // as for the edges
  std::optional<std::string> unlabelled;  // a label that stands for none
  TextOptions text;
};

class EdgeFiles : public EdgeSource {
 public:
  // How many lines read() passed over under TextOptions::skip_bad_lines.
  virtual std::uint64_t skipped_lines() const = 0;
};

class LabelFile : public LabelSource {
 public:
  virtual std::uint64_t skipped_lines() const = 0;
};

// These two throw at once for options that make no sense (UsageError) and for a file that is missing (InputError).
std::unique_ptr<EdgeFiles> open_edge_files(const std::vector<std::string>& paths, EdgeFileOptions options = {});
std::unique_ptr<LabelFile> open_label_file(const std::string& path, LabelFileOptions options = {});

// Whether the file at `path` can be read only once, as a pipe can.
bool is_read_once(const std::string& path);

// Calls `visit` with each id in a list of nodes.
void read_node_file(const std::string& path, const Context& context, const std::function<void(std::string_view)>& visit,
                    const TextOptions& options = {});

struct ClassShare {
  std::string label;
  double share = 0;  // finite and positive
};
std::vector<ClassShare> read_share_file(const std::string& path, const Context& context,
                                        const TextOptions& options = {});

}  // namespace tvgraph
