#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/host/handles.h"

namespace tvgraph::host {

inline double seconds_of_interval(double months, double days, double microseconds) {
  return (365.25 / 12 * months + days) * 86400 + microseconds / 1e6;
}

// Sends a database's rows as typed cells of features.
class FeatureRows {
 public:
  // A node whose values are all missing has no features, unless its row is to replace a stored one.
  FeatureRows(tvgraph_edge_sink* sink, std::vector<std::string> names, bool replacing = false)
      : sink_(sink), replacing_(replacing), names_(std::move(names)), cells_(names_.size()), items_(names_.size()) {
    for (const std::string& name : names_) columns_.push_back(text(name));
  }

  // The texts must last until send(). A cell that is not set is missing.
  void set(std::size_t column, const tvgraph_cell& cell) { cells_[column] = cell; }
  // Makes the cell a list, and returns its items to be filled.
  std::span<tvgraph_cell> set_list(std::size_t column, std::size_t count) {
    items_[column].assign(count, {});
    cells_[column] = {.type = TVGRAPH_CELL_LIST, .items = items_[column].data(), .item_count = count};
    return items_[column];
  }

  // Ends a row.
  [[nodiscard]] tvgraph_status send(std::string_view node) {
    const tvgraph_text id = text(node);
    const bool any = replacing_ || std::any_of(cells_.begin(), cells_.end(), has_value);
    sent_any_ = sent_any_ || any;
    const tvgraph_status status = any ? tvgraph_add_cells(sink_, id, columns_.data(), cells_.data(), cells_.size())
                                      : tvgraph_add_nodes(sink_, &id, 1);
    std::fill(cells_.begin(), cells_.end(), tvgraph_cell{});
    return status;
  }

  // Throws BadValue when no node had features, since they would be left out unnoticed.
  void finish() const {
    if (!sent_any_) throw BadValue("no node has a value for any of the features", "fill them in, or leave them out");
  }

 private:
  static bool has_value(const tvgraph_cell& cell) {
    return cell.text.size > 0 || cell.item_count > 0 ||
           (cell.type >= TVGRAPH_CELL_FLAG && cell.type <= TVGRAPH_CELL_CLOCK && !std::isnan(cell.number));
  }

  tvgraph_edge_sink* sink_;
  bool replacing_;
  bool sent_any_ = false;
  std::vector<std::string> names_;
  std::vector<tvgraph_text> columns_;
  std::vector<tvgraph_cell> cells_;
  std::vector<std::vector<tvgraph_cell>> items_;
};

}  // namespace tvgraph::host
