#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "storage/formats/sniff/dialect.h"
#include "storage/formats/sniff/layout.h"

namespace tvgraph::formats {

// Whether the user should hear how the first row was read: in a note, or in a warning.
enum class Doubt { kNone, kSlight, kGrave };

struct TableStart {
  std::size_t row = 0;  // the table's first row; those before it are titles
  bool header = false;  // that row names the columns
  Doubt doubt = Doubt::kNone;
  bool row_names = false;  // it is one name short, as R writes it: the first column has none
};

// Tells titles and a header from data. `header` is what the user said, if anything. Of `layout`, only the delimiter and
// the comments are known yet.
TableStart find_start(const std::vector<SampleRow>& rows, const Purpose& purpose, const Layout& layout,
                      std::optional<bool> header);

// The names in a comment such as "# source target time", if it names a table's `width` columns; else none.
Row header_in_comment(std::string_view comment, std::string_view delimiter, std::size_t width, const Purpose& purpose);

}  // namespace tvgraph::formats
