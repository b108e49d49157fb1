#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "storage/base/value_type.h"
#include "storage/formats/cells/cell.h"

namespace tvgraph::formats {

struct TypedColumn {
  std::string name;
  ValueType type = ValueType::kUnknown;  // of its values as ids or labels
  std::string unreadable;                // the name of its type, if its cells cannot be read and so are missing
  bool is_category = false;
  bool is_index = false;          // of a data frame
  double exact_below = HUGE_VAL;  // the size from which its type cannot hold every whole number
};

// A run of rows whose wanted cells are all plain numbers, a column at a time. A column that is wanted spelled has
// `wholes`, and another has `values`.
struct NumberRows {
  static constexpr std::int64_t kMost = 2048;
  struct Column {
    std::vector<std::int64_t> wholes;
    std::vector<double> values;
  };

  std::size_t count = 0;
  std::vector<Column> columns;
};
// Returns false to have those rows one at a time after all.
using TakeNumbers = std::function<bool(const NumberRows&)>;

// A table whose source declares its types, such as Arrow or Parquet. Both methods throw InputError.
class TypedTable {
 public:
  // With kSpelling, a cell has its `text` whatever its type, as the source spells it.
  enum class Want : std::uint8_t { kNothing, kValue, kSpelling };
  // A row has a cell for each column, and lasts through the call.
  using Visit = std::function<void(Cells row)>;

  explicit TypedTable(std::string table_name) : name(std::move(table_name)) {}
  TypedTable(const TypedTable&) = delete;
  TypedTable& operator=(const TypedTable&) = delete;
  virtual ~TypedTable() = default;

  // At most that many of the first rows, spelled. It may come once, before read().
  virtual void look(std::size_t rows, const Visit& visit) = 0;
  // All the rows, once. `wanted` has an entry for each column. Rows may be offered to `take` first, unless it is empty.
  virtual void read(std::span<const Want> wanted, const Visit& visit, const TakeNumbers& take) = 0;

  std::string name;
  std::vector<TypedColumn> columns;
};

}  // namespace tvgraph::formats
