#pragma once

#include <span>
#include <string>

#include "storage/store/label_match.h"

namespace tvgraph {

// What joins a node's labels wherever they are written as one text.
inline constexpr char kLabelSeparator = '|';

using LabelSetSink = std::function<void(Node node, Instant time, std::span<const std::string> labels)>;

// As match_labels(), for nodes that have several labels: in several rows, or as a list in one field. Each node comes
// once for each time, with its labels distinct and sorted.
void match_label_sets(const Store& store, LabelSource& source, const Context& context, const LabelSetSink& sink);

}  // namespace tvgraph
