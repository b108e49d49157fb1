#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tvgraph {

enum class RowFormat { kTsv, kCsv, kJsonLines };

// From "tsv", "csv" or "jsonl".
std::optional<RowFormat> parse_row_format(std::string_view name);

// Spells the rows of a table into a buffer that the caller empties. Any text reads back the same, and is quoted only
// where it would not. In CSV, text that a spreadsheet would run as a formula gets an apostrophe, which the readers
// take off again. Writers share nothing, so each thread can fill its own.
//
//   RowWriter rows(RowFormat::kCsv, {"node", "weight"});
//   rows.header();
//   rows.text("alice").number(0.5).end_row();
//   if (rows.full()) { write(rows.buffer()); rows.clear(); }
class RowWriter {
 public:
  RowWriter(RowFormat format, std::vector<std::string> columns);

  // The row of column names. JSON Lines has none, as each of its rows names them.
  void header();

  // A row is one of these for each column, then end_row().
  RowWriter& text(std::string_view value);
  // With the fewest digits that read back as the same value of that type. JSON has null for what is not finite.
  RowWriter& number(double value);
  RowWriter& number(float value);
  RowWriter& number(double value, int significant_digits);
  RowWriter& whole(std::uint64_t value);
  RowWriter& none();  // an empty field, or null
  void end_row();

  std::string_view buffer() const { return buffer_; }
  // Whether the buffer is worth a call to the system.
  bool full() const { return buffer_.size() >= std::size_t{64} << 10; }
  void clear() { buffer_.clear(); }

 private:
  void begin_field();
  template <class Number, class... Style>
  RowWriter& spell(Number value, Style... style);

  RowFormat format_;
  std::vector<std::string> columns_;
  std::vector<std::string> json_keys_;  // what stands before each value
  std::size_t column_ = 0;
  std::string buffer_;
};

}  // namespace tvgraph
