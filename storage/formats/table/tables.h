#pragma once

#include <set>

#include "storage/formats/files.h"
#include "storage/formats/table/table.h"

// The readers of tables.
namespace tvgraph::formats {

struct GraphRequest;

// What is asked of a set of edge files, and what they turn out to need.
struct EdgeRequest {
  EdgeFileOptions options;  // for the file at hand
  const EdgeSink& sink;
  bool distances = false;  // the weights will be taken as such

  bool numbered_rows = false;   // one of them is a matrix that names no node
  std::set<std::string> sides;  // of a bipartite graph: what their ids start with
  std::set<std::string> stored_sides;
};
GraphRequest graph_request(const EdgeRequest& request);
// The name of an option that is set and keeps more of each row than its ends; empty for none.
std::string_view first_event_option(const EdgeFileOptions& options);

Table open_edge_table(Opened file, const EdgeFileOptions& options, Reading& reading);
void read_edge_table(Opened file, EdgeRequest& request, Reading& reading);

Table open_label_table(Opened file, const LabelFileOptions& options, Reading& reading);
// Labels come as they are written. `in_graph` may be empty.
void read_label_table(Opened file, const LabelFileOptions& options, const NodeTest& in_graph, Reading& reading,
                      const LabelSink& sink);
void read_json_labels(Stream& stream, const LabelFileOptions& options, Reading& reading, const LabelSink& sink);

// A column that is named as one of the `sides` is about that side.
void read_node_table(Opened file, const std::set<std::string>& sides, const std::string& time_column, Reading& reading,
                     const AskedNodeSink& visit);
std::vector<ClassShare> read_share_table(Opened file, Reading& reading);

}  // namespace tvgraph::formats
