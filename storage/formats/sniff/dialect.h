#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "storage/formats/sniff/column_names.h"

// The first rows of a table of text, and what parts their fields.
namespace tvgraph::formats {

inline constexpr std::size_t kSampledRows = 200;
inline constexpr std::size_t kSampledFields = 30000;

struct SampleRow {
  Row fields;  // none if it cannot be split
  std::size_t filled = 0;
  std::string_view raw;
  std::size_t begin = 0;  // offsets in the text, of this row and of whatever follows it
  std::size_t end = 0;
  bool marked = false;
  bool after_gap = false;  // an empty row stands before it
};

// Leaves out empty rows and plain comments.
std::vector<SampleRow> sample_rows(std::string_view text, std::string_view delimiter);

// The commonest number of fields among rows that have at least `least`, and how many rows have it.
struct CommonWidth {
  std::size_t width = 0;
  std::size_t rows = 0;
};
CommonWidth common_width(const std::vector<SampleRow>& rows, std::size_t least);

// The delimiter that splits `text` most evenly. A list, which needs only one column, may have kNoDelimiter.
std::string_view detect_delimiter(std::string_view text, bool list);

// The items of a list in one field: "1 2 3", "a,b" or "['a', 'b']".
Row split_list(std::string_view text);

// The delimiter that TextOptions::delimiter names. Throws UsageError.
std::string parse_delimiter(std::string_view name);
// "tab-separated".
std::string describe_delimiter(std::string_view delimiter);

}  // namespace tvgraph::formats
