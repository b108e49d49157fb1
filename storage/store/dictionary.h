#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/store/adjacency.h"
#include "storage/store/catalog.h"

// The two tables between a node's id and its number.
namespace tvgraph {

class IdToNumberWriter {
 public:
  explicit IdToNumberWriter(Database& database) : table_(database, Family::kIdToNumber) {}

  // Ids must rise, byte by byte.
  void push(std::string_view id, Node number);
  Table finish();

 private:
  void flush();

  TableWriter table_;
  std::string blob_;
  std::size_t entries_ = 0;
  std::size_t last_entry_ = 0;
};

class NumberToIdWriter {
 public:
  explicit NumberToIdWriter(Database& database) : table_(database, Family::kNumberToId) {}

  // The id of node 0, then of node 1, ...
  void push(std::string_view id);
  Table finish();

 private:
  TableWriter table_;
  std::string blob_;
  std::size_t entries_ = 0;
};

// Holds one block of each table, so it is quick when asked in order. For one thread.
class Dictionary {
 public:
  Dictionary(const Database& database, const GraphInfo& graph) : database_(database), graph_(graph) {}

  std::optional<Node> number(std::string_view id);
  // Valid until the next call.
  std::string_view id(Node number);
  // Visits every node, by rising id.
  void for_each(const std::function<void(std::string_view id, Node number)>& visit);

 private:
  struct Entry {
    std::string_view id;
    Node number;
  };

  // Loads the block that would hold `id`; false when every id is below it.
  bool load_entries(std::string_view id);

  const Database& database_;
  GraphInfo graph_;
  Blob entries_blob_;
  std::vector<Entry> entries_;
  std::string entries_from_;  // no id lies between this and the first entry
  Blob ids_blob_;
  std::vector<std::string_view> ids_;
  Node ids_from_ = 0;
};

}  // namespace tvgraph
