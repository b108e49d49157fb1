#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "plugin/core/store_handle.h"
#include "storage/store/dictionary.h"
#include "storage/store/table_nodes.h"
#include "tvgraph/rows.h"

// Every table has a row for each of some nodes. An operation says which nodes, and which columns.
namespace tvgraph::core {

// Valid until the next is asked for.
struct NodeRow {
  std::string_view id;
  ResultRow result;
  std::size_t position = 0;  // in the table
  double time = kAlways;     // that it was asked about
};

using Cell = std::variant<std::monostate, std::string_view, double, std::int64_t>;

// How a number is written as text.
enum class Digits { kAll, kOfFloat, kFour };

// What a column of text holds, which decides its type where there are types.
enum class Holds { kOther, kId, kClass };

struct ColumnDefinition {
  std::string name;
  std::string help;
  Column::Type type;
  std::function<Cell(const NodeRow&)> cell;
  Digits digits = Digits::kAll;
  Holds holds = Holds::kOther;
};

}  // namespace tvgraph::core

namespace tvgraph {

struct RowStream::Impl {
  explicit Impl(const StoreHandle& handle) : context(handle.context()), monitor(handle.monitor) {}
  virtual ~Impl() = default;
  static Impl& of(RowStream& rows) { return *rows.impl_; }

  void define(std::vector<core::ColumnDefinition> all);

  Context context;
  Labelling labelling;
  ValueType id_type = ValueType::kText;

  std::function<std::optional<core::NodeRow>()> next_row;  // empty at the end, and from then on
  std::vector<core::ColumnDefinition> definitions;
  std::vector<Column> columns;
  std::size_t position = 0;
  std::uint64_t unknown_nodes = 0;
  bool lost_rows = false;  // some were taken, and a failure kept them from the caller
  Monitor* monitor;
};

namespace core {

// A table from a stored result.
struct StoredRows : RowStream::Impl {
  StoredRows(const StoreHandle& handle, const std::string& name);

  NodeRow row_of(Node node) { return {dictionary.id(node), result.row(node)}; }
  // The nodes in a file of ids, rising; empty for no path.
  std::optional<std::vector<Node>> listed(const std::string& path, const TextOptions& text);
  // Makes the table those nodes.
  void list(std::vector<Node> nodes);

  Snapshot snapshot;
  Dictionary dictionary;
  ResultReader result;
  TableNodes table;  // that the result labels
};

}  // namespace core

}  // namespace tvgraph
