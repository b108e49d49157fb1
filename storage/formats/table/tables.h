#pragma once

#include <set>

#include "storage/formats/bytes/stream.h"
#include "storage/formats/files.h"

// The readers of tables. Each takes a stream of UTF-8.
namespace tvgraph::formats {

struct GraphRequest;
struct Layout;

// What is asked of a set of edge files, and what they turn out to need.
struct EdgeRequest {
  const EdgeFileOptions& options;
  const EdgeSink& sink;
  bool distances = false;  // the weights will be taken as such

  bool numbered_rows = false;   // one of them is a matrix that names no node
  std::set<std::string> sides;  // of a bipartite graph: what their ids start with
};
GraphRequest graph_request(const EdgeRequest& request);

Layout read_edge_layout(Stream& stream, const EdgeFileOptions& options, Reading& reading);
void read_edge_table(Stream& stream, EdgeRequest& request, Reading& reading);

Layout read_label_layout(Stream& stream, const LabelFileOptions& options, Reading& reading);
// Labels come as they are written. `in_graph` may be empty.
void read_label_table(Stream& stream, const LabelFileOptions& options, const NodeTest& in_graph, Reading& reading,
                      const LabelSink& sink);
void read_json_labels(Stream& stream, const LabelFileOptions& options, Reading& reading, const LabelSink& sink);

// A column that is named as one of the `sides` is about that side.
void read_node_table(Stream& stream, const std::set<std::string>& sides, Reading& reading,
                     const std::function<void(std::string_view)>& visit);
std::vector<ClassShare> read_share_table(Stream& stream, Reading& reading);

}  // namespace tvgraph::formats
