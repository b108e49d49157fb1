#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "storage/formats/bytes/stored_bytes.h"

struct archive;

namespace tvgraph::formats {

enum class Packing { kBzip2, kZip, kTar };

// Reads one layer of packing with libarchive, which is allowed nothing but that one and never runs a program. A
// compressed stream has a single member. Every method throws InputError for damage.
class Unpacker {
 public:
  Unpacker(Stream& source, Packing packing);
  // Only the directory at a zip's end says for certain what it holds.
  explicit Unpacker(const StoredBytes& zip);
  Unpacker(const Unpacker&) = delete;
  Unpacker& operator=(const Unpacker&) = delete;
  ~Unpacker() = default;

  // Moves to the next regular file and returns its path; nothing at the end.
  std::optional<std::string> next_member();
  // Reads from the current member; 0 at its end.
  std::size_t read(char* out, std::size_t room);
  // For a compressed stream that has been read: libarchive stops without a word at a part whose header is damaged.
  void expect_end();

 private:
  void open(Packing packing);
  std::string_view next_block();
  [[noreturn]] void fail();

  std::string name_;
  Stream* source_ = nullptr;
  const StoredBytes* zip_ = nullptr;
  std::string block_;
  std::uint64_t offset_ = 0;  // of the next block
  bool encrypted_ = false;
  std::exception_ptr source_failure_;  // held while libarchive's frames are on the stack
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

[[noreturn]] void fail_damaged(const std::string& file, std::uint64_t offset, std::string_view cause);

}  // namespace tvgraph::formats
