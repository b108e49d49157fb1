#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "storage/base/spill.h"
#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

// Bytes that can be read in any order, and again. Every method throws InputError when they cannot be had.
class StoredBytes {
 public:
  // Those of a regular file. Reading them counts as progress.
  StoredBytes(const std::string& path, Reading& reading);
  // The rest of `stream`, kept in the temporary directory.
  StoredBytes(Stream& stream, Reading& reading);
  StoredBytes(const StoredBytes&) = delete;
  StoredBytes& operator=(const StoredBytes&) = delete;
  ~StoredBytes();

  const std::string& name() const { return name_; }
  std::uint64_t size() const { return size_; }
  // Up to `room` bytes; 0 at the end.
  std::size_t read(std::uint64_t offset, char* out, std::size_t room) const;
  // For when what is left of them will not be needed.
  void count_as_read() const;

 private:
  std::string name_;
  Reading& reading_;
  Spill kept_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
  std::uint64_t done_at_end_ = 0;  // what Reading::bytes_done comes to
};

StreamPtr stream_of(std::shared_ptr<const StoredBytes> bytes);

}  // namespace tvgraph::formats
