#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "storage/formats/arrow/abi.h"
#include "storage/formats/arrow/table_notes.h"
#include "storage/formats/cells/typed_table.h"

namespace tvgraph::formats {

// Reads the cells of Arrow arrays of one type. Indices are as the array's owner counts them, before its offset.
class ArrowCells {
 public:
  explicit ArrowCells(const ArrowSchema& schema, const TableNotes& notes = {});

  const TypedColumn& column() const { return column_; }
  // With `spell`, it has a text whatever its type. A list of lists comes as one list. Its texts and items are in the
  // array or in `store`.
  Cell read(const ArrowArray& array, std::int64_t index, bool spell, CellStore& store) const;
  // Reads `count` cells at once. False unless they are plain numbers with no null, and whole ones if they are to be
  // spelled.
  bool read_numbers(const ArrowArray& array, std::int64_t first, std::int64_t count, bool spell,
                    NumberRows::Column& column) const;

 private:
  enum class Kind {
    kNothing,
    kFlag,
    kFlagInAByte,
    kWhole,
    kFloat,
    kDecimal,
    kDate,
    kPeriod,
    kTimestamp,
    kClock,
    kDuration,
    kInterval,
    kText,
    kJson,
    kBinary,
    kUuid,
    kList,
    kDictionary,
    kRuns
  };
  // Where the bytes of a text or the items of a list are.
  enum class Extent { kOffsets, kFixed, kView };

  void read_format(std::string_view format);
  void read_time_format(std::string_view format);
  void read_nested(const ArrowSchema& schema);
  void describe(const ArrowSchema& schema);
  bool is_null(const ArrowArray& array, std::int64_t position) const;
  std::int64_t whole_at(const void* buffer, std::int64_t position) const;
  std::string_view bytes_at(const ArrowArray& array, std::int64_t position) const;
  Cell read_whole(const void* values, std::int64_t position, bool spell, CellStore& store) const;
  Cell read_other(const ArrowArray& array, std::int64_t position, bool spell, CellStore& store) const;
  Cell read_time(const void* values, std::int64_t position, bool spell, CellStore& store) const;
  Cell read_bytes(std::string_view bytes, CellStore& store) const;
  void add_items(const ArrowArray& array, std::int64_t position, CellStore& store, std::vector<Cell>& items) const;

  Kind kind_ = Kind::kNothing;
  Extent extent_ = Extent::kOffsets;
  std::int64_t width_ = 0;  // bytes of a value or an offset; or the fixed length
  bool signed_ = true;
  std::int64_t scale_ = 0;  // a decimal's digits after the point, or a time's ticks a second
  double period_ = 0;       // in seconds
  std::unique_ptr<ArrowCells> inner_;
  TypedColumn column_;
};

}  // namespace tvgraph::formats
