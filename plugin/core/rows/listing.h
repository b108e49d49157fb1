#pragma once

#include <functional>
#include <span>

#include "plugin/core/rows/row_stream.h"
#include "storage/base/spill.h"

// Tables of the nodes that QueryOptions pick, for query and predict.
namespace tvgraph::core {

// Where the rows come from. It must last as long as the table.
struct NodeSource {
  using Consume = std::function<void(std::size_t index, const ResultRow& row)>;

  std::uint64_t nodes = 0;
  std::function<std::optional<Node>(std::string_view)> number;
  std::function<std::string_view(Node)> id;
  // Gives the rows of rising nodes, in any order.
  std::function<void(std::span<const Node>, const Consume&)> rows;
};

// Throws UsageError unless the options pick nodes in one way at most. Returns whether they do.
bool picks_nodes(const QueryOptions& options);

// Makes the table the nodes of those ids, in that order.
void list_ids(RowStream::Impl& stream, NodeSource source, Spill ids);
// The same for the options' ids or list of nodes.
void list_asked(RowStream::Impl& stream, NodeSource source, const QueryOptions& options);
// Makes it the nodes that are not seeds, by falling score of the options' class: of all, or of those `among`.
void list_ranked(RowStream::Impl& stream, NodeSource source, const QueryOptions& options,
                 std::optional<std::vector<Node>> among = std::nullopt);

}  // namespace tvgraph::core
