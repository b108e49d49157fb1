#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tvgraph/c_api.h"

// Rows on their way between the backend's thread and the worker, free of PostgreSQL's types and memory.
namespace tvgraph::postgres {

struct Cell {
  enum class Kind : std::uint8_t { kNull, kText, kNumber, kList };

  Kind kind = Kind::kNull;
  std::size_t first = 0;  // of its bytes, or of its elements
  std::size_t size = 0;
  double number = 0;
  tvgraph_cell_type type = TVGRAPH_CELL_MISSING;  // as a feature
};

struct Batch {
  std::vector<Cell> cells;     // row after row
  std::vector<Cell> elements;  // of the lists
  std::string bytes;           // UTF-8

  std::string rounded_id;  // of a type of floats that cannot hold every whole number of its size

  static Cell number(double value, tvgraph_cell_type type = TVGRAPH_CELL_NUMBER) {
    return {.kind = Cell::Kind::kNumber, .number = value, .type = type};
  }
  Cell keep(std::string_view text, tvgraph_cell_type type = TVGRAPH_CELL_TEXT) {
    bytes += text;
    return {.kind = Cell::Kind::kText, .first = bytes.size() - text.size(), .size = text.size(), .type = type};
  }
  // Of the elements from `first` on.
  Cell list_from(std::size_t first) const {
    return {.kind = Cell::Kind::kList, .first = first, .size = elements.size() - first};
  }

  // Empty for NULL.
  std::string_view text(const Cell& cell) const { return {bytes.data() + cell.first, cell.size}; }
  // Of a cell that is no list.
  tvgraph_cell feature(const Cell& cell) const {
    return {.type = cell.type, .number = cell.number, .text = {bytes.data() + cell.first, cell.size}};
  }
  std::span<const Cell> list(const Cell& cell) const { return {elements.data() + cell.first, cell.size}; }

  std::size_t memory() const { return bytes.size() + (cells.size() + elements.size()) * sizeof(Cell); }
  void clear() {
    cells.clear();
    elements.clear();
    bytes.clear();
    rounded_id.clear();
  }
};

// What a column of a query is for.
enum class Use { kId, kWeight, kLabel, kFeature };

struct Column {
  // kJson is json, jsonb and AGE's agtype, whose every value has a type of its own.
  enum class Type { kOther, kBoolean, kWhole, kReal, kJson };

  std::string name;
  Type type = Type::kOther;  // of a list, that of its elements
  bool list = false;
  tvgraph_cell_type cell_type = TVGRAPH_CELL_TEXT;  // as a feature; of JSON, whose cells have any, their text
};

// One of a call's queries.
class Input {
 public:
  virtual ~Input() = default;

  // Only as an errand. It leaves the batch empty at the end.
  virtual void fetch(Batch& batch) = 0;

  std::string name;             // what messages call it: "edges", "seeds", ...
  std::vector<Column> columns;  // those that count by position, then those that options name
  std::size_t ids = 0;          // how many of the first are ids, or the parts of one
  std::size_t unnamed = 0;      // how many count by position
};

// The rows that a call returns.
class Output {
 public:
  virtual ~Output() = default;

  // Only as an errand. A cell of a jsonb column is text.
  virtual void append(const Batch& batch) = 0;

  std::vector<Column> columns;
  std::vector<std::string> unwanted;  // of the library's other columns, those that the jsonb column is not to have
};

}  // namespace tvgraph::postgres
