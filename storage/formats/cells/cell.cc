#include "storage/formats/cells/cell.h"

#include <fmt/format.h>

#include <cmath>
#include <memory>

#include "storage/base/bytes.h"
#include "storage/base/lists.h"
#include "storage/formats/cells/times.h"
#include "tvgraph/error.h"

namespace tvgraph::formats {
namespace {

using Type = Cell::Type;

constexpr std::uint8_t kHasText = 0x80;

template <class Float>
std::string spell(Float number) {
  if (std::isnan(number)) return {};
  if (number == std::floor(number) && std::abs(number) < Float{0x1p63})
    return std::to_string(static_cast<std::int64_t>(number));
  return fmt::format("{}", number);
}

}  // namespace

bool is_missing(const Cell& cell) {
  if (is_written(cell)) return cell.text.empty();
  return cell.type == Type::kMissing || (cell.type != Type::kList && std::isnan(cell.number));
}

void check_cell(const Cell& cell) {
  if (cell.type < Type::kMissing || cell.type > Type::kList) throw UsageError("a cell has no known type");
  if (cell.type != Type::kList) return;
  if (cell.items == nullptr && cell.item_count > 0) throw UsageError("the items of a list are null");
  for (const Cell& item : items_of(cell)) {
    if (item.type == Type::kList) throw UsageError("a list holds a list; give its items one after another");
    check_cell(item);
  }
}

std::string spelled_number(double number) { return spell(number); }
std::string spelled_number(float number) { return spell(number); }

std::string spelled(const Cell& cell) {
  if (is_missing(cell)) return {};
  if (!cell.text.empty()) return std::string(cell.text);
  if (cell.type == Type::kFlag) return cell.number != 0 ? "true" : "false";
  if (cell.type == Type::kTime) return spelled_time(cell.number);
  if (cell.type != Type::kList) return spell(cell.number);
  std::string list = "[]";
  for (const Cell& item : items_of(cell)) {
    if (!is_missing(item)) append_item(list, spelled(item));
  }
  return list;
}

std::string_view CellStore::keep(std::string_view text) {
  if (text.empty()) return {};
  auto* const bytes = static_cast<char*>(memory_.allocate(text.size(), 1));
  return {bytes, text.copy(bytes, text.size())};
}

std::span<Cell> CellStore::allot(std::size_t count) {
  if (count == 0) return {};
  auto* const cells = static_cast<Cell*>(memory_.allocate(count * sizeof(Cell), alignof(Cell)));
  std::uninitialized_default_construct_n(cells, count);
  return {cells, count};
}

void pack(const Cell& cell, std::string& bytes) {
  if (is_missing(cell)) return bytes.push_back(static_cast<char>(Type::kMissing));
  bytes.push_back(static_cast<char>(static_cast<std::uint8_t>(cell.type) | (cell.text.empty() ? 0 : kHasText)));
  if (!cell.text.empty()) bytes.append(bytes_of(static_cast<std::uint32_t>(cell.text.size()))).append(cell.text);
  if (cell.type == Type::kList) {
    bytes.append(bytes_of(static_cast<std::uint32_t>(cell.item_count)));
    for (const Cell& item : items_of(cell)) pack(item, bytes);
  } else if (!is_written(cell)) {
    bytes.append(bytes_of(cell.number));
  }
}

Cell unpack(std::string_view& bytes, CellStore& store) {
  const auto tag = take<std::uint8_t>(bytes);
  Cell cell{.type = static_cast<Type>(tag & ~kHasText)};
  if ((tag & kHasText) != 0) {
    const auto size = take<std::uint32_t>(bytes);
    cell.text = bytes.substr(0, size);
    bytes.remove_prefix(size);
  }
  if (cell.type == Type::kList) {
    const std::span<Cell> items = store.allot(take<std::uint32_t>(bytes));
    for (Cell& item : items) item = unpack(bytes, store);
    cell.items = items.data();
    cell.item_count = items.size();
  } else if (cell.type != Type::kMissing && !is_written(cell)) {
    cell.number = take<double>(bytes);
  }
  return cell;
}

}  // namespace tvgraph::formats
