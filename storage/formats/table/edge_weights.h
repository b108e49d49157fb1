#pragma once

#include <optional>
#include <string>

#include "storage/formats/cells/numbers.h"
#include "storage/formats/sniff/edge_ends.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/tables.h"

namespace tvgraph::formats {

// Where a table's edges have their weights: in a column, in a dictionary as NetworkX writes it, or nowhere.
class EdgeWeights {
 public:
  // Throws InputError where there is no telling.
  EdgeWeights(const Layout& layout, const Ends& ends, const EdgeRequest& request, Reading& reading);

  // Throws BadLine. Safe from several threads.
  double of(Fields fields) const {
    if (column_) return read_weight(fields[*column_], numbers_);
    return reads_dictionary_ ? from_dictionary(fields) : 1;
  }

  // The same of a typed row, which needs only the cell of used_column().
  double of(Cells row) const;

  std::optional<std::size_t> used_column() const { return reads_dictionary_ ? dictionary_ : column_; }
  std::optional<std::size_t> column() const { return column_; }
  // Its commas and blanks make further fields.
  bool has_dictionary() const { return dictionary_.has_value(); }
  Phrase describe() const;

 private:
  void choose_column(const Ends& ends, const EdgeRequest& request);
  void choose_key(const EdgeRequest& request, Reading& reading);
  void refuse_words(const Ends& ends, std::size_t column) const;
  double from_dictionary(Fields fields) const;
  double from_dictionary(std::string_view text) const;

  const Layout& layout_;
  std::optional<std::size_t> column_;
  std::optional<std::size_t> dictionary_;
  bool reads_dictionary_ = false;
  std::string key_;  // in the dictionary; empty for a usual name
  NumberColumn numbers_;
  Phrase remark_;
};

}  // namespace tvgraph::formats
