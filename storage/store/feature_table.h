#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "storage/store/adjacency.h"
#include "storage/store/catalog.h"
#include "storage/store/feature_schema.h"

// The stored features: a row for some of the nodes.
namespace tvgraph {

// A row's stored bytes. Its indices must rise.
void encode_feature_row(std::span<const FeatureEntry> row, std::string& bytes);
void decode_feature_row(std::string_view bytes, std::vector<FeatureEntry>& row);

std::string_view empty_feature_row();
// The size of the encoded row that `bytes` starts with.
std::size_t feature_row_bytes(const char* bytes);

FeatureSchema read_feature_schema(const Database& database, const FeatureInfo& info);

class FeatureWriter {
 public:
  explicit FeatureWriter(Database& database) : database_(database), table_(database, Family::kFeatures) {}

  // Nodes must rise.
  void push(Node node, std::string_view encoded_row);
  FeatureInfo finish(const FeatureSchema& schema);

 private:
  void flush();

  Database& database_;
  TableWriter table_;
  FeatureInfo info_;
  std::string blob_;
  Node last_ = 0;
};

// Holds one block of rows. Nodes must be asked for in rising order. For one thread.
class FeatureReader {
 public:
  FeatureReader(const Database& database, const FeatureInfo& info) : database_(database), table_(info.rows) {}

  // Both are empty for a node that has no row, and valid until the next call.
  std::optional<std::string_view> encoded_row(Node node);
  std::optional<std::span<const FeatureEntry>> row(Node node);

 private:
  const Database& database_;
  Table table_;
  Blob blob_;
  std::string_view rest_;
  bool ended_ = false;
  std::vector<FeatureEntry> entries_;
};

}  // namespace tvgraph
