#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "algorithms/model/encoder.h"
#include "algorithms/relations/relation_view.h"
#include "storage/ingest/feature_log.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/feature_table.h"
#include "storage/store/graph_reader.h"
#include "storage/store/store.h"
#include "storage/store/table_nodes.h"

namespace tvgraph {

// A stored graph together with rows that are only shown, as it would be had they been appended. New nodes are numbered
// after the stored ones. It reads only the parts of the store that hold the nodes asked for. For one thread.
class GraphView {
 public:
  struct Links {
    std::uint32_t neighbours = 0;
    double weight = 0;
  };
  // Quick when nodes are asked for in rising order.
  class Reader {
   public:
    explicit Reader(const GraphView& view);

    Links links(Node node);
    // Nodes must rise. Each is valid until the next call of either.
    std::optional<std::string_view> encoded_features(Node node);
    FeatureRow features(Node node);

   private:
    const GraphView& view_;
    std::optional<ColumnReader<std::uint32_t>> counts_;
    std::optional<ColumnReader<double>> degrees_;
    std::optional<FeatureReader> stored_;
    std::string bytes_;
    std::vector<FeatureEntry> entries_;
  };

  // `store` may be null, for no graph. Where it has no features, shown ones are read as having the `expected` columns.
  // Under a schema, the features are those of `table`.
  GraphView(const Store* store, std::string table, FeatureSchema expected, const Context& context);

  // Once at most. Throws InputError for unusable rows, and for more than fit in a quarter of the memory.
  void show(EdgeSource& source, const ColumnOptions& columns, std::optional<bool> directed = std::nullopt);

  const Store* store() const { return store_; }
  const FeatureSchema& schema() const { return features_.schema; }
  bool has_features() const;
  const std::optional<FeatureInfo>& stored_features() const { return stored_features_; }
  const RelationView& relations() const { return relations_; }
  bool shows_relations() const { return shows_relations_; }
  // Whether it is a row of the table, or there is none. Quick in rising order.
  bool is_of_table(Node node) const;
  std::uint64_t nodes() const { return stored_nodes_ + new_ids_.size(); }
  std::optional<Node> number(std::string_view id);
  // Valid until the next call.
  std::string_view id(Node node) const;
  // Those that have shown features or are new, as they came.
  const std::vector<Node>& shown_nodes() const { return shown_nodes_; }
  bool shows_features() const { return !features_.empty(); }
  // Whether every id is a plain whole number, and none was given as text.
  ValueType id_type() const { return id_type_; }

  // Calls visit(index, neighbour, weight) for the arcs of `nodes`, which must rise. An arc may come in two parts.
  void for_each_arc(std::span<const Node> nodes, const std::function<void(std::uint32_t, Node, float)>& visit) const;

 private:
  struct Arc {
    Node from;
    Node to;
    float weight;  // beyond what is stored
    bool is_new = true;
  };
  struct Row {
    Node node;
    std::uint64_t line;
    std::uint64_t offset;
    std::uint64_t bytes;
  };

  void for_each_stored_arc(std::span<const Node> nodes,
                           const std::function<void(std::uint32_t, Node, float)>& visit) const;
  Node add_node(std::string_view id);
  void take_room(std::size_t bytes);
  void show_relations(const RelationLog& log, const std::vector<Node>& nodes);
  void show_plain_graph();
  void merge_arcs();
  void index_rows();

  const Store* store_;
  const Context& context_;
  std::string table_;
  std::optional<FeatureInfo> stored_features_;
  RelationView relations_;
  bool shows_relations_ = false;
  mutable std::optional<TableNodes> table_nodes_;
  std::uint64_t stored_nodes_ = 0;
  ValueType id_type_ = ValueType::kWhole;
  ReadingOptions reading_;
  std::optional<GraphReader> graph_;
  mutable std::optional<Dictionary> dictionary_;
  FeatureLog features_;
  std::map<std::string, Node, std::less<>> numbers_;  // of the shown ids
  std::vector<const std::string*> new_ids_;
  std::vector<Node> shown_nodes_;
  std::vector<Arc> arcs_;  // by their ends
  std::vector<Row> rows_;  // by node
  std::size_t bytes_ = 0;
};

}  // namespace tvgraph
