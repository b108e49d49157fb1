#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/formats/bytes/stream.h"
#include "storage/formats/table/column_names.h"

namespace tvgraph::formats {

// What a table is read for, which decides what its header looks like.
struct Purpose {
  std::vector<Role> roles;                  // the columns that it cannot do without
  std::vector<std::string> chosen_columns;  // names or positions that the user gave; empty ones are ignored
  bool may_be_list = false;                 // a table of one column will do too, and is read for the first role alone
};

// How a table is laid out, as its first rows show.
struct Layout {
  // The column that the user chose with that option, by name or position. Throws InputError if there is none such.
  std::size_t chosen_column(std::string_view choice, std::string_view option_name) const;
  // The first column other than `taken`, passing over dates and the row numbers that pandas and R write.
  std::size_t first_column(std::size_t columns_needed, std::optional<std::size_t> taken = {}) const;
  // `column "weight"`, or `column 3`.
  std::string describe_column(std::size_t column) const;
  // The header's names, or the number of columns.
  std::string describe_columns() const;

  std::string file;
  char delimiter = '\t';
  std::size_t width = 0;
  Row header;               // empty if there is none
  std::string header_text;  // as written, if it is a line that might be met again
  std::vector<Row> sample;  // the first rows below it
  std::uint64_t first_line = 1;
  bool marked_rows = false;  // a line that starts with a comment mark is a row, if it has a row's shape
  std::string first_comment;
  std::string second_comment;
  Phrase remark;  // what was decided about the first row, if it could be otherwise; starts with "; "
};

// Leaves `stream` at the first row below any comments, titles and header.
Layout read_layout(Stream& stream, const Purpose& purpose, Reading& reading);

}  // namespace tvgraph::formats
