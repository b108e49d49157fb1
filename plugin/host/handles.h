#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tvgraph/c_api.h"

// The C interface, which is all that a database knows of tvgraph, made easy to use from C++.
namespace tvgraph::host {

struct Closer {
  void operator()(tvgraph_store* store) const { tvgraph_store_close(store); }
  void operator()(tvgraph_result* result) const { tvgraph_result_close(result); }
  void operator()(tvgraph_rows* rows) const { tvgraph_rows_close(rows); }
};
using StorePtr = std::unique_ptr<tvgraph_store, Closer>;
using ResultPtr = std::unique_ptr<tvgraph_result, Closer>;
using RowsPtr = std::unique_ptr<tvgraph_rows, Closer>;

inline tvgraph_text text(std::string_view bytes) { return {bytes.data(), bytes.size()}; }
inline std::string_view view(tvgraph_text bytes) { return {bytes.data, bytes.size}; }
inline std::string_view text_at(const tvgraph_column& column, std::size_t row) {
  return {column.bytes + column.offsets[row], static_cast<std::size_t>(column.offsets[row + 1] - column.offsets[row])};
}

// The options that any of `operations` heeds when the data comes from the host, and not from files.
inline std::vector<std::string> options_for(std::initializer_list<std::string> operations) {
  std::vector<std::string> names;
  for (std::size_t i = 0; tvgraph_option_name(i) != nullptr; ++i) {
    const tvgraph_option& option = *tvgraph_option_describe(tvgraph_option_name(i));
    const std::string served = std::string(" ") + option.operations + " ";
    const auto serves = [&](const std::string& operation) {
      return served.find(" " + operation + " ") != std::string::npos;
    };
    if (option.for_files == 0 && std::any_of(operations.begin(), operations.end(), serves))
      names.emplace_back(option.name);
  }
  return names;
}

}  // namespace tvgraph::host
