#pragma once

#include <memory>
#include <memory_resource>
#include <span>
#include <string>
#include <string_view>

#include "tvgraph/cell.h"

// Typed cells, which are what every source of a table hands to its reader.
namespace tvgraph::formats {

using Cells = std::span<const Cell>;

inline Cell untyped(std::string_view text) {
  return {.type = text.empty() ? Cell::Type::kMissing : Cell::Type::kUntyped, .text = text};
}
inline Cells items_of(const Cell& list) { return {list.items, list.item_count}; }
inline bool is_written(const Cell& cell) {
  return cell.type >= Cell::Type::kUntyped && cell.type <= Cell::Type::kCategory;
}
bool is_missing(const Cell& cell);
// Of a caller's cell. Throws UsageError unless it is one as tvgraph/cell.h has it.
void check_cell(const Cell& cell);

// As an id, a class or a category has it. A whole number has no point, since pandas turns whole numbers into floats
// where one is missing. A list comes as ["a", "b"].
std::string spelled(const Cell& cell);
std::string spelled_number(double number);
std::string spelled_number(float number);

// Owns the texts and the items of cells.
class CellStore {
 public:
  std::string_view keep(std::string_view text);
  std::span<Cell> allot(std::size_t count);
  void clear() { memory_.release(); }

 private:
  static constexpr std::size_t kUsualBytes = 1 << 16;  // that clear() keeps

  std::unique_ptr<char[]> usual_ = std::make_unique<char[]>(kUsualBytes);
  std::pmr::monotonic_buffer_resource memory_{usual_.get(), kUsualBytes};
};

// To bytes for a spill file, and back. An unpacked cell's text is a view into `bytes`, from which it is removed.
void pack(const Cell& cell, std::string& bytes);
Cell unpack(std::string_view& bytes, CellStore& store);

}  // namespace tvgraph::formats
