#pragma once

#include <cstddef>
#include <string_view>

namespace tvgraph {

// One value of a table, with the type that its source gives it. It owns nothing.
struct Cell {
  enum class Type {
    kMissing,
    kUntyped,   // `text`, as in a file: the column's values show what it is
    kText,      // the same, but it is no number where that would merge two values
    kCategory,  // `text` names it
    kFlag,      // `number` is 0 or 1
    kWhole,     // `number`
    kNumber,    // `number`; a duration is in seconds
    kTime,      // `number` is the seconds since 1970 began, in UTC
    kClock,     // `number` is the seconds since midnight
    kList,      // `items`, which are no lists: a vector, or tags
  };

  Type type = Type::kMissing;
  double number = 0;  // NaN is missing
  // An empty text is missing. Beside a number it is optional, and spells one that a double cannot hold.
  std::string_view text = {};  // NOLINT(readability-redundant-member-init): a client may leave it out with no warning
  const Cell* items = nullptr;
  std::size_t item_count = 0;
};

}  // namespace tvgraph
