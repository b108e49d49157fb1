#pragma once

#include <optional>

#include "storage/store/catalog.h"
#include "storage/store/column.h"

namespace tvgraph {

// Tells which nodes are rows of one table of a schema. Where `table` is empty, all are. Quick in rising order.
class TableNodes {
 public:
  TableNodes(const Database& database, const std::optional<Relations>& relations, std::string_view table) {
    if (table.empty() || !relations) return;
    wanted_ = relations->table_of(table);
    tables_.emplace(database, relations->node_tables);
  }

  bool has(Node node) { return !tables_ || (*tables_)[node] == wanted_; }

 private:
  std::optional<std::uint16_t> wanted_;
  std::optional<ColumnReader<std::uint16_t>> tables_;
};

}  // namespace tvgraph
