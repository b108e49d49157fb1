#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "storage/ingest/edge_source.h"
#include "storage/store/label_source.h"
#include "tvgraph/files.h"

// The way in for users' files. tvgraph/files.h has the options.
namespace tvgraph {

class EdgeFileReader : public EdgeSource {
 public:
  bool reads_files() const final { return true; }
  // How many lines read() passed over under TextOptions::skip_bad_lines.
  virtual std::uint64_t skipped_lines() const = 0;
};

// Whether the graph has the node of that id, on the side of a bipartite graph whose ids start so.
using NodeTest = std::function<bool(const std::string& side, std::string_view id)>;

class LabelFileReader : public LabelSource {
 public:
  virtual std::uint64_t skipped_lines() const = 0;
};

// These two throw at once for options that make no sense (UsageError) and for a file that is missing (InputError).
// `distances` says that the weights will be taken as such.
std::unique_ptr<EdgeFileReader> open_edge_files(const std::vector<std::string>& paths, EdgeFileOptions options = {},
                                                bool distances = false);
std::unique_ptr<LabelFileReader> open_label_files(const LabelFile& file);

std::vector<std::string> paths_of(const LabelFile& file);
// What holds for a job's other files too: all but the delimiter and the header.
TextOptions without_layout(TextOptions options);

// Throws UsageError when more than one of a job's files is standard input.
void require_stdin_once(const std::vector<std::string>& paths);
// Whether the file at `path` can be read only once, as a pipe can.
bool is_read_once(const std::string& path);

using AskedNodeSink = std::function<void(std::string_view id, Instant time)>;
struct NodeFileOptions {
  TextOptions text;
  std::string time_column;
  std::set<std::string> sides;  // what ids start with; a column that is named for one has the rest of its ids
};
// Calls `visit` with each id in a list of nodes.
void read_node_file(const std::string& path, const Context& context, const AskedNodeSink& visit,
                    const NodeFileOptions& options = {});

struct ClassShare {
  std::string label;
  double share = 0;  // finite and positive
};
std::vector<ClassShare> read_share_file(const std::string& path, const Context& context,
                                        const TextOptions& options = {});

}  // namespace tvgraph
