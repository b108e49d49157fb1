#pragma once

#include <functional>
#include <vector>

#include "storage/formats/bytes/open.h"
#include "storage/formats/table/rows.h"

namespace tvgraph::formats {

// The columns of a table that a reader uses.
struct UsedColumns {
  std::vector<std::size_t> ids;    // of nodes; these and
  std::vector<std::size_t> texts;  // these have a text, whatever their type
  std::vector<std::size_t> values;
  RowWidth width;            // of a line of text
  TakeNumbers take_numbers;  // if set, it is offered a typed table's rows first
};

// A table of text or of typed columns, as rows of cells. Every method throws InputError.
class Table {
 public:
  // A row has a cell for each column at least. A typed table's row has its number as its line. It may throw BadLine.
  using Visit = std::function<void(Cells row, std::uint64_t line)>;

  // Works out the layout.
  Table(Opened file, const Purpose& purpose, Reading& reading);

  bool empty() const { return file_.typed ? empty_ : file_.text->peek(1).empty(); }
  // Null for a typed table.
  Stream* text() const { return file_.text.get(); }

  // One of these two, once. The first passes over empty rows.
  void for_each_row(const UsedColumns& used, const Visit& visit);
  // For a table with no ids: visit(row, line, index). An empty row and a skipped one keep their places.
  void for_each_numbered_row(const UsedColumns& used,
                             const std::function<void(Cells, std::uint64_t, std::uint64_t)>& visit);

  Layout layout;

 private:
  void look_at_typed_rows(const Purpose& purpose);
  void scan_text(const UsedColumns& used, Oddities& oddities, const Visit& visit) const;
  void scan_typed(const UsedColumns& used, Oddities& oddities, const Visit& visit) const;

  Opened file_;
  Reading& reading_;
  bool empty_ = true;
};

}  // namespace tvgraph::formats
