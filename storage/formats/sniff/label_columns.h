#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/formats/files.h"
#include "storage/formats/sniff/layout.h"

namespace tvgraph::formats {

// Which columns of a table have the nodes and their labels.
struct LabelChoice {
  std::optional<std::size_t> node;   // none if the rows are numbered
  std::optional<std::size_t> label;  // none in a list of ids
  std::optional<std::size_t> time;
  std::string side;  // of a bipartite graph: what the graph has before these ids
  std::vector<Message> doubts;
};

// By the options, the header's names, the first rows' values, and which of those the graph has, unless `in_graph` is
// empty. Throws InputError where there is no telling.
LabelChoice choose_label_columns(const Layout& layout, const LabelFileOptions& options, const NodeTest& in_graph);

}  // namespace tvgraph::formats
