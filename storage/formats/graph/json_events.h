#pragma once

#include <cstdint>
#include <string_view>

#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

// Hears of a JSON text's values in order. Its methods may throw BadLine, which ends the reading.
class JsonHandler {
 public:
  enum class Type { kNull, kNumber, kText, kObject, kArray };

  virtual ~JsonHandler() = default;

  // `key` is empty in an array. A number keeps its spelling, and true and false are text. An object or an array has no
  // text; its values follow, and then end().
  virtual void value(std::string_view key, Type type, std::string_view text, std::uint64_t line) = 0;
  virtual void end() = 0;
};

// Streams one JSON value, or several in a row. NaN, which Python writes, is null. Throws InputError.
void read_json(Stream& stream, JsonHandler& handler);

}  // namespace tvgraph::formats
