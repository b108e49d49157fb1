#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "storage/formats/sniff/layout.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

using Fields = std::span<const std::string_view>;

// The lines of a table, or of a chunk of it, that were not simply rows.
struct Oddities {
  Oddities(std::string_view file, Reading& reading) : bad(file, reading) {}

  void add(const Oddities& later);
  void report(const Layout& layout, const Context& context) const;

  BadLines bad;
  Tally marked;  // shaped like rows, but starting with a comment mark
  Tally headers;
  Tally no_values;  // such as "NaN", among ids that are numbers
};

// How many fields a row may have.
struct RowWidth {
  std::size_t least = 0;  // 0 if an empty row counts as one
  std::size_t most = 0;   // not counting empty ones at the end
};

// Finds the rows in chunks of a table. Each thread needs its own.
class RowScanner {
 public:
  RowScanner(const Layout& layout, RowWidth width, Oddities& oddities)
      : layout_(layout),
        width_(width),
        oddities_(oddities),
        plain_(std::max(layout.width, width.least)),
        mark_(layout.delimiter[0]),
        is_long_(layout.delimiter.size() > 1) {}

  // Calls visit(fields, line) for each row. It may throw BadLine.
  template <class Visit>
  void scan(const Chunk& chunk, const Visit& visit) {
    const char* next = chunk.text().data();
    const char* const end = next + chunk.text().size();
    std::uint64_t line = chunk.first_line();
    while (next < end) {
      Fields fields = plain_;
      std::uint64_t lines = 1;
      if (const char* after = split_plain(next)) {
        next = after;
      } else {
        std::string_view rest(next, end);
        fields = split_any(rest, line);
        lines = record_.lines;
        next = rest.data();
      }
      try {
        if (!fields.empty()) visit(fields, line);
      } catch (const BadLine& fault) {
        add_fault(line, fault.message());
      }
      line += lines;
    }
    if (first_fault_) fail(line - chunk.first_line());
  }

 private:
  // The first byte that is a blank, a control character, kUndecodable or `delimiter`, found eight bytes at a time.
  static const char* find_stop(const char* text, char delimiter) {
    constexpr std::uint64_t kOnes = 0x0101010101010101;
    // The lowest byte whose top bit this sets is the first that is under `bound`.
    const auto under = [](std::uint64_t word, std::uint64_t bound) { return (word - kOnes * bound) & ~word; };
    for (;; text += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, text, 8);
      const std::uint64_t stops =
          (under(word, ' ' + 1) | under(word ^ (kOnes * (delimiter & 0xFF)), 1) | under(~word, 1)) & (kOnes << 7);
      if (stops != 0) return text + std::countr_zero(stops) / 8;
    }
  }

  // The fast path, for a row of the usual width with no quote, padding or empty field. Fills plain_ as Record would,
  // and returns the next line; null for any other line.
  const char* split_plain(const char* line) {
    const char delimiter = mark_;
    if (is_long_ && is_blank(delimiter)) return nullptr;
    if (*line == '%' || *line == kByteOrderMark[0]) return nullptr;
    const char* stop = line - 1;
    for (std::string_view* field = plain_.data();; ++field) {
      const char* begin = stop + 1;
      stop = find_stop(begin, delimiter);
      if (stop == begin || *begin == '"' || *begin == '#') return nullptr;
      while (*stop == ' ' && delimiter != kBlanks[0]) {
        stop = find_stop(stop + 1, delimiter);
        if (stop[-1] == ' ' && *stop != ' ') return nullptr;
      }
      *field = {begin, stop};
      if (field == &plain_.back()) break;
      if (*stop != delimiter || delimiter == kNoDelimiter[0]) return nullptr;
      if (is_long_) [[unlikely]] {
        if (std::string_view(stop, layout_.delimiter.size()) != layout_.delimiter) return nullptr;
        stop += layout_.delimiter.size() - 1;
      }
    }
    if (!is_line_end(*stop) || std::string_view(line, stop) == layout_.header_text) return nullptr;
    // The LF after a chunk's last CR is padding, and stepping over it ends the scan just the same.
    return stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1);
  }

  // Removes a record from `text`. Returns its fields if it is a row, and accounts for it if it is not.
  Fields split_any(std::string_view& text, std::uint64_t line);
  void add_fault(std::uint64_t line, Message fault);
  // To skip bad lines is good advice only where they are rare, so the first waits until the chunk has been seen.
  void fail(std::uint64_t lines);

  const Layout& layout_;
  RowWidth width_;
  Oddities& oddities_;
  std::vector<std::string_view> plain_;
  char mark_;  // the delimiter's first byte
  bool is_long_;
  Record record_;
  std::optional<Message> first_fault_;
  std::uint64_t faults_ = 0;
  bool too_long_ = false;  // the first of them
};

}  // namespace tvgraph::formats
