#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plugin/host/handles.h"

// Between a database's lists and the one text in which tvgraph has a node's several labels.
namespace tvgraph::host {

inline constexpr char kLabelSeparator = '|';
// The label of a node that is known to have none.
inline constexpr const char* kNoLabels = "[]";

// An empty label adds nothing.
inline void append_label(std::string& list, std::string_view label) {
  if (label.find(kLabelSeparator) != std::string_view::npos) {
    throw BadValue("the label \"" + std::string(label) + "\" holds a |, which stands between a node's labels",
                   "replace that character");
  }
  if (!list.empty() && !label.empty()) list += kLabelSeparator;
  list += label;
}

inline std::vector<std::string_view> split_labels(std::string_view list) {
  std::vector<std::string_view> labels;
  for (std::size_t end = 0; end != std::string_view::npos; list.remove_prefix(end + 1)) {
    end = list.find(kLabelSeparator);
    labels.push_back(list.substr(0, end));
  }
  return labels;
}

}  // namespace tvgraph::host
