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
  // Gives the rows of rising nodes, in any order. Where they were asked about as of a time, each comes with that.
  std::function<void(std::span<const Node>, std::span<const double> times, const Consume&)> rows;
  std::string table;                 // of a schema, whose plain keys a list of nodes may have
  TimeKind times = TimeKind::kNone;  // that it can answer for
  std::optional<double> at;          // for the nodes that are given none
};

// Throws UsageError unless the options pick nodes in one way at most. Returns whether they do.
bool picks_nodes(const QueryOptions& options);

// Nodes to answer for, in order.
struct AskedNodes {
  explicit AskedNodes(const Context& context) : spill(context.temp_dir()) {}

  void add(std::string_view id, double time = kAlways) {
    spill.put(time);
    spill.put_text(id);
  }

  Spill spill;
};

// Makes the table those nodes.
void list_ids(RowStream::Impl& stream, NodeSource source, AskedNodes asked);
// The same for the options' ids or list of nodes.
void list_asked(RowStream::Impl& stream, NodeSource source, const QueryOptions& options);
// The nodes that the options' ids or list name, rising; empty if they name none. Warns of those that the graph lacks.
std::optional<std::vector<Node>> listed_nodes(const std::function<std::optional<Node>(std::string_view)>& number,
                                              const std::string& table, const QueryOptions& options,
                                              const Context& context);

// Makes it the nodes that are not seeds, by falling score of the options' class: of those that they name, or else of
// those `among`, or of all.
void list_ranked(RowStream::Impl& stream, NodeSource source, const QueryOptions& options,
                 std::optional<std::vector<Node>> among = std::nullopt);

}  // namespace tvgraph::core
