#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "storage/base/context.h"
#include "storage/base/instant.h"
#include "storage/base/phrase.h"
#include "storage/base/value_type.h"

namespace tvgraph {

struct LabelRow {
  std::string_view node;
  std::string_view label;  // empty for an unlabelled node; a number is spelled as parse_number() reads it
  std::uint64_t line = 0;  // where messages say it stands
  Instant time;            // as of which it holds
};

using LabelSink = std::function<void(const LabelRow&)>;

// Anything that gives nodes their labels: seeds to learn from, or the truth to score against.
class LabelSource {
 public:
  virtual ~LabelSource() = default;

  // Tells it, before read(), which nodes the graph has. That helps a file to find its column of nodes.
  virtual void compare_with(const std::function<bool(std::string_view)>& /*has_node*/) {}
  // Sends every row to `sink`, once, holding at most kReaderMemory. Throws InputError, naming the place.
  virtual void read(const Context& context, const LabelSink& sink) = 0;
  // What messages call it.
  virtual std::string name() const = 0;
  // After read(): the type that it gave its labels.
  virtual ValueType label_type() const { return ValueType::kUnknown; }
  // After read(): whether that is a type of categories.
  virtual bool declares_classes() const { return false; }
  // Whether the option label_column could make it give other labels.
  virtual bool has_columns() const { return false; }

  // For labels that look as if they were something else.
  std::vector<Phrase> wrong_column_remedies() const {
    if (!has_columns()) return {};
    return {phrase("check that the labels are in the column that was read; see {}", option("label_column"))};
  }
};

}  // namespace tvgraph
