#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "storage/formats/bytes/archive.h"
#include "storage/formats/bytes/members.h"
#include "storage/formats/bytes/stream.h"
#include "storage/formats/cells/typed_table.h"

namespace tvgraph::formats {

// One of these four.
struct Opened {
  const std::string& name() const { return typed ? typed->name : (npz ? npz->name() : (npy ? npy : text)->name()); }
  bool is_numpy() const { return npy || npz; }

  StreamPtr text;  // UTF-8: decompressed, taken out of its archive or workbook, and decoded
  StreamPtr npy;
  std::unique_ptr<Archive> npz;
  std::unique_ptr<TypedTable> typed;
};

// What is there to be read: a file, a member of one ("data.zip/edges.csv"), a folder of parts, or an Arrow stream.
class Location {
 public:
  // Throws InputError if there is none such.
  explicit Location(const std::string& path);

  std::string name() const;
  std::uint64_t stored_bytes() const { return bytes_; }  // 0 for a pipe
  // Whether opening it means reading all of it first, as for a tar.
  bool is_slow_to_open(Reading& reading) const;

  Opened open(Content content, Reading& reading) const;

 private:
  std::unique_ptr<Archive> open_archive(StreamPtr stream, Packing packing, std::uint64_t bytes_before,
                                        Reading& reading) const;

  std::string file_;
  std::string member_;
  std::optional<std::string> arrow_name_;
  std::vector<std::string> parts_;
  std::uint64_t bytes_ = 0;
};

// "a.csv and 2 more files"
std::string name_of_all(const std::vector<Location>& files);

}  // namespace tvgraph::formats
