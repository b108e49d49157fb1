#pragma once

#include <cstdint>
#include <string>

#include "storage/formats/bytes/members.h"
#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

// A file that is there to be read, or a member of one: "data.zip/edges.csv".
class Location {
 public:
  // Throws InputError if there is no such file.
  explicit Location(const std::string& path);

  std::string name() const;
  std::uint64_t stored_bytes() const { return bytes_; }  // 0 for a pipe

  // The file's text as UTF-8: decompressed, taken out of its archive and decoded. If `is_binary` says so of
  // the decompressed bytes, it is those.
  StreamPtr open(Content content, Reading& reading, bool (*is_binary)(Stream&) = nullptr) const;

 private:
  std::string file_;
  std::string member_;
  std::uint64_t bytes_ = 0;
};

}  // namespace tvgraph::formats
