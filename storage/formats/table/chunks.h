#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>

#include "storage/formats/bytes/stream.h"
#include "storage/formats/table/record.h"

namespace tvgraph::formats {

// Whole records, which can be parsed without a look at any other part of the file.
class Chunk {
 public:
  // Line feeds that follow text(), so that a scan needs no bound and may load a word at a time.
  static constexpr std::size_t kPadding = 16 + kLongestDelimiter;

  void assign(std::string_view text, std::uint64_t first_line);
  std::string_view text() const { return {padded_.data(), padded_.size() - kPadding}; }
  std::uint64_t first_line() const { return first_line_; }

 private:
  std::string padded_ = std::string(kPadding, '\n');
  std::uint64_t first_line_ = 1;
};

// Cuts the rest of a stream into chunks.
class Chunker {
 public:
  static constexpr std::size_t kChunkBytes = 128 * kKiB;

  // `line` is the number of the stream's next line. With a delimiter, no cut falls inside a quoted field.
  Chunker(Stream& stream, std::uint64_t line, std::optional<std::string_view> delimiter)
      : stream_(stream), line_(line), delimiter_(delimiter) {}

  // False at the end. When the stream fails, the records before the failure come first.
  bool next(Chunk& chunk);

 private:
  std::size_t whole_records(std::string_view text);

  Stream& stream_;
  std::uint64_t line_;
  std::optional<std::string_view> delimiter_;
  Record record_;
  std::exception_ptr failure_;
};

// The lines at the start of `text` whose ends are certain: a CR at the very end may be half of a CRLF.
std::string_view whole_lines(std::string_view text);

[[noreturn]] void fail_long_line(const Stream& stream, std::uint64_t line);

}  // namespace tvgraph::formats
