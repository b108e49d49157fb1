#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "storage/store/adjacency.h"
#include "storage/store/label_source.h"
#include "storage/store/store.h"

namespace tvgraph {

inline constexpr std::size_t kLongestLabel = 4096;  // bytes

struct LabelMatch {
  std::uint64_t matched = 0;
  // The error for the first node that has one number under two spellings ("1" and "1.0"). It is one value,
  // but two classes, so the caller throws it or not.
  std::optional<Message> respelled;
};

struct MatchedLabel {
  Node node;
  std::string_view label;
  std::uint64_t line;
  Instant time;
};
using MatchedLabelSink = std::function<void(const MatchedLabel&)>;

enum class LabelsPerNode { kOne, kSeveral };

// Sends `sink` each labelled node that the graph has, by rising number and time, within the context's memory: once for
// each time, or with kSeveral once for each of its rows. Warns of the nodes that the graph lacks. Throws InputError
// when none is left, when a node has two labels at one time and may have one, or when the times are not all of the
// store's kind.
LabelMatch match_labels(const Store& store, LabelSource& source, const Context& context, const MatchedLabelSink& sink,
                        LabelsPerNode allowed = LabelsPerNode::kOne);

}  // namespace tvgraph
