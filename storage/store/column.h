#pragma once

#include <string>

#include "storage/db/database.h"
#include "storage/store/adjacency.h"

// A table of one number for each node, in order.
namespace tvgraph {

inline constexpr Node kColumnBlobNodes = 16384;

template <class T>
class ColumnWriter {
 public:
  explicit ColumnWriter(Database& database, Family family = Family::kAdjacency) : table_(database, family) {}

  void push(T value) {
    if (blob_.append(bytes_of(value)).size() == kColumnBlobNodes * sizeof(T)) flush();
  }
  Table finish() {
    if (!blob_.empty()) flush();
    return table_.finish();
  }

 private:
  void flush() {
    table_.append(blob_);
    blob_.clear();
  }

  TableWriter table_;
  std::string blob_;
};

// Quick when nodes are asked for in order.
template <class T>
class ColumnReader {
 public:
  ColumnReader(const Database& database, const Table& table) : database_(database), table_(table) {}

  T operator[](Node node) {
    if (node / kColumnBlobNodes != held_) {
      blob_ = database_.read(table_, node / kColumnBlobNodes);
      held_ = node / kColumnBlobNodes;
    }
    return load<T>(blob_.bytes().data(), node % kColumnBlobNodes);
  }

 private:
  const Database& database_;
  Table table_;
  Blob blob_;
  Node held_ = ~Node{0};
};

}  // namespace tvgraph
