#pragma once

#include <string_view>

// Between the database's encoding and tvgraph's, which is UTF-8. Every function needs a guard, and may return its
// argument or palloc.
//
// A database in SQL_ASCII holds any bytes. There, each byte that is no part of a UTF-8 character travels as one of the
// last 128 code points, which are for private use, so that texts stay apart in JSON and in Arrow, and come back whole.
namespace tvgraph::postgres {

std::string_view to_utf8(std::string_view text);
std::string_view from_utf8(std::string_view text);

// For an id or a class. Some encodings have two codes for one character of Unicode, and this throws Error for the one
// that would come back as the other.
std::string_view to_utf8_exactly(std::string_view text);

// A message in the database's encoding, with ? for each byte that has no place there.
const char* printable(const char* utf8);

// While one lasts with `raw` set, the bytes of SQL_ASCII go to tvgraph as they are, as version 1.0 stored them.
class RawBytes {
 public:
  explicit RawBytes(bool raw);
  RawBytes(const RawBytes&) = delete;
  RawBytes& operator=(const RawBytes&) = delete;
  ~RawBytes();

 private:
  bool before_;
};

}  // namespace tvgraph::postgres
