#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "storage/base/value_type.h"
#include "storage/formats/arrow/abi.h"

namespace tvgraph::formats {

// Reads the cells of Arrow arrays of one type. Indices are as the array's owner counts them, before its offset.
class ArrowCells {
 public:
  explicit ArrowCells(const ArrowSchema& schema);

  // kUnknown for a type that cannot be read, whose cells all count as null.
  ValueType type() const;
  bool is_list_of_numbers() const;

  bool is_null(const ArrowArray& array, std::int64_t index) const;
  // Appends a cell as a file would write it, and nothing for a null or NaN. A list comes as ["a", "b"].
  void spell(const ArrowArray& array, std::int64_t index, std::string& out) const;

  // Of a list: which cells of the array's child it holds, and how to read them.
  struct Range {
    std::int64_t begin;
    std::int64_t end;
  };
  Range items(const ArrowArray& array, std::int64_t index) const;
  const ArrowCells& item_cells() const { return *inner_; }

 private:
  enum class Kind {
    kUnreadable,
    kFlag,
    kSigned,
    kUnsigned,
    kFloat,
    kDecimal,
    kDate,
    kTimestamp,
    kText,
    kBinary,
    kList,
    kDictionary
  };
  // Where the bytes of a text or the items of a list are.
  enum class Extent { kOffsets, kFixed, kView };

  void read_format(std::string_view format);
  void read_nested(const ArrowSchema& schema);
  std::int64_t whole_at(const void* buffer, std::int64_t position) const;
  std::string_view bytes_at(const ArrowArray& array, std::int64_t position) const;
  void spell_list(const ArrowArray& array, std::int64_t index, std::string& out) const;

  Kind kind_ = Kind::kUnreadable;
  Extent extent_ = Extent::kOffsets;
  std::int64_t width_ = 0;  // bytes of a value or an offset; or the fixed length
  bool signed_ = true;
  std::int64_t scale_ = 0;  // a decimal's digits after the point, or a time's ticks a second
  std::unique_ptr<ArrowCells> inner_;
};

}  // namespace tvgraph::formats
