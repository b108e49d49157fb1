// Tables of labels: a node and its label, a list of known cases, or a label for each node in turn.
#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/table/column_values.h"
#include "storage/formats/table/label_columns.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/sample.h"
#include "storage/formats/table/tables.h"

namespace tvgraph::formats {
namespace {

void read_positives(Stream& stream, const Layout& layout, const IdSpelling& ids, Reading& reading,
                    const LabelSink& sink) {
  reading.context.note(Place(layout.file),
                       phrase("one column, so each row is a node of the class \"positive\"{}", layout.remark),
                       {phrase("if it has more, name what parts them with {}", option("label_delimiter"))});
  const ColumnValues values(layout, 0);
  const bool repeats = values.filled() > 2 && 4 * values.distinct() <= 3 * values.filled();
  if (repeats || values.has_fractions() || names_role(values.name(), Role::kLabel)) {
    reading.context.warn(Place(layout.file), "is read as a list of nodes, but its values look like labels",
                         {phrase("if each line is the label of the next node, say which is the first with {}",
                                 option("first_id", "N"))});
  }
  for_each_row(stream, layout, {1, 1}, reading, [&](Fields fields, std::uint64_t line) {
    sink({ids.of(fields[0]), "positive", line});
  });
}

void read_numbered(Stream& stream, const Layout& layout, std::size_t column, std::uint64_t first_id, Reading& reading,
                   const LabelSink& sink) {
  reading.context.note(Place(layout.file),
                       phrase("labels from {}, for the nodes from {} in turn{}", layout.describe_column(column),
                              std::to_string(first_id), layout.remark));
  for_each_numbered_row(stream, layout, 0, reading, [&](Fields fields, std::uint64_t line, std::uint64_t index) {
    sink({std::to_string(first_id + index), column < fields.size() ? fields[column] : "", line});
  });
}

}  // namespace

Layout read_label_layout(Stream& stream, const LabelFileOptions& options, Reading& reading) {
  Purpose purpose = {{Role::kNode, Role::kLabel},
                     {options.node_column, options.label_column},
                     options.label_column.empty() || options.first_id};
  if (options.first_id) std::swap(purpose.roles[0], purpose.roles[1]);
  Layout layout = read_layout(stream, purpose, reading);
  layout.if_misshapen.emplace_back(
      "if a row lists the members of a class or the classes of a node, write a row for each pair");
  return layout;
}

void read_label_table(Stream& stream, const LabelFileOptions& options, const NodeTest& in_graph, Reading& reading,
                      const LabelSink& sink) {
  const Layout layout = read_label_layout(stream, options, reading);
  if (stream.peek(1).empty()) return;
  const LabelChoice choice = choose_label_columns(layout, options, in_graph);
  if (choice.label) reading.label_type = layout.type_of(*choice.label);
  if (!choice.node) return read_numbered(stream, layout, choice.label.value(), options.first_id.value(), reading, sink);
  const IdSpelling ids(reading, choice.side);
  if (!choice.label) return read_positives(stream, layout, ids, reading, sink);

  const std::size_t node = *choice.node;
  const std::size_t label = *choice.label;
  const bool others = layout.width > 2 && options.label_column.empty();
  reading.context.note(
      Place(layout.file),
      phrase("{}; nodes from {}, labels from {}{}{}", layout.describe_kind(), layout.describe_column(node),
             layout.describe_column(label),
             others ? phrase(" (choose another with {})", option("label_column")) : Phrase(), layout.remark));
  for (const Message& doubt : choice.doubts) reading.context.say(Severity::kWarning, doubt);
  for_each_row(stream, layout, {std::max(node, label) + 1, layout.width}, reading,
               [&](Fields fields, std::uint64_t line) {
                 sink({ids.of(fields[node]), fields[label], line});
               });
}

}  // namespace tvgraph::formats
