#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

// Reads text a character or a word at a time, so that a line may be of any length, and counts the lines.
class Scanner {
 public:
  static constexpr int kEnd = -1;

  explicit Scanner(Stream& stream) : stream_(stream) {}

  std::uint64_t line() const { return line_; }
  [[noreturn]] void fail(const Phrase& fault, std::vector<Phrase> remedies = {}) const {
    fail_at(stream_.name(), line_, fault, std::move(remedies));
  }

  // A byte from 0 to 255, or kEnd.
  int peek() {
    const std::string_view ahead = stream_.peek(1);
    return ahead.empty() ? kEnd : ahead[0] & 0xFF;
  }
  bool at(std::string_view text) { return stream_.peek(text.size()).starts_with(text); }
  // Not at the end.
  char take();
  // Takes a character onto the end of `token`, which may not outgrow kLongestLine.
  void take_onto(std::string& token);
  bool take_if(std::string_view text);

  // Passes over spaces and tabs, and returns whether the line goes on.
  bool more_on_line();
  void skip_space();
  // Passes over the rest of the line, and its end.
  void next_line();
  // The line's next run of characters that are not white space; empty if there is none. It lasts until the next call.
  std::string_view word();

 private:
  Stream& stream_;
  std::uint64_t line_ = 1;
  std::string word_;
};

}  // namespace tvgraph::formats
