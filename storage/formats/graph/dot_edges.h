#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "storage/formats/graph/output.h"
#include "storage/sort/record_sorter.h"

namespace tvgraph::formats {

// What a statement of DOT says of its edges.
struct EdgeAttributes {
  std::optional<std::string> weight;
  bool weight_is_own = false;  // and not a default, which counts only for an edge that is new
  std::optional<std::string> key;
};

// The edges of one graph. In a strict graph, or under the same key, a later statement names an earlier edge again and
// changes it. From the first edge that could be named again, they wait on disk until the graph ends.
class DotEdges {
 public:
  DotEdges(GraphOutput& output, bool strict, bool directed) : output_(output), strict_(strict), directed_(directed) {}

  void add(std::string_view source, std::string_view target, const EdgeAttributes& attributes, std::uint64_t line);
  void finish();

 private:
  GraphOutput& output_;
  bool strict_;
  bool directed_;
  std::optional<RecordSorter> by_edge_;
  std::uint64_t count_ = 0;
};

}  // namespace tvgraph::formats
