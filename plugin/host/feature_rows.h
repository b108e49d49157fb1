#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/host/handles.h"

namespace tvgraph::host {

// Turns a database's rows into cells of features. A list of numbers becomes the columns name[1], name[2] and so on.
class FeatureRows {
 public:
  // A node whose values are all missing has no features, unless its row is to replace a stored one.
  FeatureRows(tvgraph_edge_sink* sink, const std::vector<std::string>& names, bool replacing = false)
      : sink_(sink), replacing_(replacing) {
    for (const std::string& name : names) columns_.push_back({name, {}});
  }

  // An empty text is missing. The views must last until send().
  void add(std::size_t column, std::string_view value) { add_cell(columns_[column].name, value); }

  // An empty list is missing. Throws BadValue for one of another length than the column's first.
  void add_list(std::size_t column, std::span<const std::string_view> numbers) {
    if (numbers.empty()) return add_cell(columns_[column].first_element, {});
    const std::vector<std::string>& names = element_names(columns_[column], numbers.size());
    for (std::size_t i = 0; i < names.size(); ++i) add_cell(names[i], numbers[i]);
  }

  // Ends a row.
  [[nodiscard]] tvgraph_status send(std::string_view node) {
    const tvgraph_text id = text(node);
    for (tvgraph_feature& cell : cells_) cell.node = id;
    const bool any = std::any_of(cells_.begin(), cells_.end(), [](const auto& cell) { return cell.text.size > 0; });
    sent_any_ = sent_any_ || any || replacing_;
    const tvgraph_status status = any || replacing_ ? tvgraph_add_features(sink_, cells_.data(), cells_.size())
                                                    : tvgraph_add_nodes(sink_, &id, 1);
    cells_.clear();
    return status;
  }

  // Throws BadValue when no node had features, since they would be left out unnoticed.
  void finish() const {
    if (!sent_any_) throw BadValue("no node has a value for any of the features", "fill them in, or leave them out");
  }

 private:
  struct Column {
    std::string name;
    std::vector<std::string> elements;
    std::string first_element = name + "[1]";
  };

  static const std::vector<std::string>& element_names(Column& column, std::size_t length) {
    if (column.elements.empty()) {
      for (std::size_t i = 1; i <= length; ++i) column.elements.push_back(column.name + '[' + std::to_string(i) + ']');
    }
    if (column.elements.size() == length) return column.elements;
    throw BadValue("the feature \"" + column.name + "\" has lists of " + std::to_string(column.elements.size()) +
                       " numbers and of " + std::to_string(length),
                   "give them all one length");
  }

  void add_cell(std::string_view name, std::string_view value) {
    cells_.push_back({{}, text(name), text(value.empty() ? "" : value), 0});
  }

  tvgraph_edge_sink* sink_;
  bool replacing_;
  bool sent_any_ = false;
  std::vector<Column> columns_;
  std::vector<tvgraph_feature> cells_;
};

}  // namespace tvgraph::host
