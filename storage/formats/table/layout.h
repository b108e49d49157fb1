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
  bool is_wide = false;                     // it has more columns than its roles
};

// How a table is laid out, as its first rows show.
struct Layout {
  // The column that the user chose with that option, by name or position. Throws InputError if there is none such.
  std::size_t chosen_column(std::string_view choice, std::string_view option_name) const;
  // The first column other than `taken`, passing over dates and the row numbers that pandas and R write.
  std::size_t first_column(std::size_t columns_needed, std::optional<std::size_t> taken = {}) const;
  // `column "weight"`, or `column 3`.
  std::string describe_column(std::size_t column) const;
  // "tab-separated", or "typed columns".
  std::string describe_kind() const;
  // The header's names, or the number of columns.
  std::string describe_columns() const;
  // What chosen_column() takes for that column.
  std::string choice_for(std::size_t column) const;
  // What ids start with on the side of a bipartite graph that has that column's name; empty if it has none.
  std::string side_named_by(std::size_t column) const;
  ValueType type_of(std::size_t column) const { return column < types.size() ? types[column] : ValueType::kUnknown; }
  // KONECT's first line is "% sym unweighted", or the like: the kind of graph, then the kind of weights. Else empty.
  std::string_view konect_kind() const;

  std::string file;
  std::string delimiter = "\t";
  std::size_t width = 0;
  Row header;                    // empty if there is none
  std::vector<ValueType> types;  // empty for a file of text
  std::string header_text;       // as written, if it is a line that might be met again
  std::vector<Row> sample;       // the first rows below it
  bool sample_is_whole = false;
  std::uint64_t first_line = 1;
  std::uint64_t empty_lines_above = 0;  // and below any comment
  bool is_joined = false;               // of parts, each of which may have the header
  bool marked_rows = false;             // a line that starts with a comment mark is a row, if it has a row's shape
  std::string first_comment;
  std::string second_comment;
  Phrase remark;                     // what was decided about the first row, if it could be otherwise; starts with "; "
  std::vector<Phrase> if_misshapen;  // the ways out when many rows do not fit
};

// Leaves `stream` at the first row below any comments, titles and header.
Layout read_layout(Stream& stream, const Purpose& wanted, Reading& reading);

}  // namespace tvgraph::formats
