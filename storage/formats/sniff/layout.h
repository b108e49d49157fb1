#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/formats/bytes/stream.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/cells/typed_table.h"
#include "storage/formats/sniff/column_names.h"

// The sniffer works in phases, each on what the one before it found: the dialect (dialect.h) and the header (header.h)
// make a Layout; then come the columns' roles (edge_ends.h, label_columns.h, id_column.h) and their types
// (column_types.h). A typed table starts at the roles.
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
  // What to remember that column as, and the column that was remembered so, if this table has it.
  std::string name_to_remember(std::size_t column) const;
  std::optional<std::size_t> find_column(std::string_view remembered) const;
  // Its own, or "column 3".
  std::string name_of(std::size_t column) const;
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
  // That, and then the same for the tables that it may be named after: "accounts:" for "account_id".
  std::vector<std::string> tables_named_by(std::size_t column) const;
  ValueType type_of(std::size_t column) const {
    return column < typed.size() ? typed[column].type : ValueType::kUnknown;
  }
  bool is_index(std::size_t column) const { return column < typed.size() && typed[column].is_index; }
  bool is_unreadable(std::size_t column) const { return column < typed.size() && !typed[column].unreadable.empty(); }
  // The decimal mark of a column: by its first values, or else by the store's, or else by those of the other columns.
  NumberColumn numbers_in(std::size_t column, const Reading& reading) const;
  // Warns if the table's first line gave another count. A file that was cut on purpose keeps that, so it is no error.
  void check_declared_rows(std::uint64_t rows, const Context& context) const;
  // KONECT's first line is "% sym unweighted", or the like: the kind of graph, then the kind of weights. Else empty.
  std::string_view konect_kind() const;

  std::string file;
  std::string delimiter = "\t";
  std::size_t width = 0;
  Row header;                      // empty if there is none
  std::vector<TypedColumn> typed;  // empty for a file of text
  std::string header_text;         // as written, if it is a line that might be met again
  std::vector<Row> sample;         // the first rows below it
  bool sample_is_whole = false;
  std::uint64_t first_line = 1;
  std::uint64_t empty_lines_above = 0;  // and below any comment
  bool is_joined = false;               // of parts, each of which may have the header
  bool marked_rows = false;             // a line that starts with a comment mark is a row, if it has a row's shape
  std::string first_comment;
  std::optional<std::uint64_t> declared_rows;  // by KONECT or word2vec
  Phrase remark;                     // what was decided about the first row, if it could be otherwise; starts with "; "
  std::vector<Phrase> if_misshapen;  // the ways out when many rows do not fit
  Phrase if_too_long;                // one more, when a row has too many fields
};

// Leaves `stream` at the first row below any comments, titles and header.
Layout read_layout(Stream& stream, const Purpose& wanted, Reading& reading);

}  // namespace tvgraph::formats
