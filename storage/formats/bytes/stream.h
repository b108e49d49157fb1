#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "storage/formats/reading.h"

namespace tvgraph::formats {

// Bytes that are read once, in order, with a look ahead. A file, its decompressor and its decoder are each a Stream
// that reads the one before. Every method throws InputError when the bytes cannot be had.
class Stream {
 public:
  static constexpr std::size_t kBlock = 64 * kKiB;

  explicit Stream(std::string name) : name_(std::move(name)) {}
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream() = default;

  // What messages call it.
  const std::string& name() const { return name_; }
  // Whether these are a file's own bytes; and whether they are those of several files.
  virtual bool is_as_stored() const { return false; }
  virtual bool is_joined() const { return false; }

  // The bytes ahead: at least `least`, unless the stream ends first. The view lasts until the next peek() or read().
  std::string_view peek(std::size_t least) {
    if (end_ - begin_ < least) fill(least);
    return {buffer_.data() + begin_, end_ - begin_};
  }
  // Passes over bytes that peek() has shown.
  void skip(std::size_t bytes) { begin_ += bytes; }
  // Moves up to `room` bytes out; 0 at the end.
  std::size_t read(char* out, std::size_t room);

 protected:
  // Writes up to `room` bytes, which is at least kBlock; 0 at the end, after which it is not called again.
  virtual std::size_t produce(char* out, std::size_t room) = 0;

 private:
  void fill(std::size_t least);

  std::string name_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  bool ended_ = false;
};

using StreamPtr = std::unique_ptr<Stream>;

// What messages call the file at `path`.
std::string display_name(const std::string& path);

// A name from inside a file, fit for a message.
std::string printable(std::string_view name);

[[noreturn]] void fail_to_read(const std::string& name, int error);
void report_progress(Reading& reading, std::uint64_t bytes_done);

// The size of a file, or 0 for a pipe. Throws InputError unless it is there to be read.
std::uint64_t stored_size(const std::string& path);

// The bytes of a file as stored. Reports progress, and throws Interrupted when asked to stop, even on a quiet pipe.
StreamPtr open_file(const std::string& path, Reading& reading);

}  // namespace tvgraph::formats
