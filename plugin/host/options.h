#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "tvgraph/c_api.h"

// The library's options, as a database offers them.
namespace tvgraph::host {

inline bool contains(const std::vector<std::string>& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

// The options that any of `operations` heeds when the data comes from the host, and not from files, by name. Learning
// has class_shares too, which a host passes with tvgraph_set_class_share, and predicting has the file of a model.
inline std::vector<std::string> options_for(std::initializer_list<std::string> operations) {
  std::vector<std::string> names;
  for (std::size_t i = 0; tvgraph_option_name(i) != nullptr; ++i) {
    const tvgraph_option& option = *tvgraph_option_describe(tvgraph_option_name(i));
    const std::string served = std::string(" ") + option.operations + " ";
    const auto serves = [&](const std::string& operation) {
      return served.find(" " + operation + " ") != std::string::npos;
    };
    const bool offered = option.for_files == 0 || contains({"class_shares", "model"}, option.name);
    if (offered && std::any_of(operations.begin(), operations.end(), serves)) names.emplace_back(option.name);
  }
  return names;
}

// These three are false for an option that is the host's own.
inline bool is_switch(const char* name) {
  const tvgraph_option* option = tvgraph_option_describe(name);
  return option != nullptr && *option->placeholder == '\0';
}
inline bool repeats(const std::string& name) {
  const tvgraph_option* option = tvgraph_option_describe(name.c_str());
  return option != nullptr && option->repeats != 0;
}
inline bool needs_lasting_store(const std::string& name) {
  const tvgraph_option* option = tvgraph_option_describe(name.c_str());
  return option != nullptr && option->for_lasting_stores != 0;
}

// Ends a tvgraph_spelling_fn.
inline void put_spelling(std::string_view spelled, char* text, std::size_t size) {
  text[spelled.copy(text, size - 1)] = '\0';
}

}  // namespace tvgraph::host
