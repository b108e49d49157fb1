// Tables of labels: a node and its label, a list of known cases, or a label for each node in turn.
#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/dialect.h"
#include "storage/formats/sniff/label_columns.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/tables.h"

namespace tvgraph::formats {
namespace {

void read_positives(Table& table, const IdSpelling& ids, Reading& reading, const LabelSink& sink) {
  const Layout& layout = table.layout;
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
  table.for_each_row({.ids = {0}, .width = {1, 1}}, [&](Cells row, std::uint64_t line) {
    sink({ids.of(row[0].text), "positive", line});
  });
}

void read_numbered(Table& table, std::size_t column, std::uint64_t first_id, Reading& reading, const LabelSink& sink) {
  const Layout& layout = table.layout;
  reading.context.note(Place(layout.file),
                       phrase("labels from {}, for the nodes from {} in turn{}", layout.describe_column(column),
                              std::to_string(first_id), layout.remark));
  table.for_each_numbered_row({.texts = {column}, .width = {0, layout.width}},
                              [&](Cells row, std::uint64_t line, std::uint64_t index) {
                                sink({std::to_string(first_id + index), row[column].text, line});
                              });
}

}  // namespace

Table open_label_table(Opened file, const LabelFileOptions& options, Reading& reading) {
  Purpose purpose = {{Role::kNode, Role::kLabel},
                     {options.node_column, options.label_column, options.time_column},
                     options.label_column.empty() || options.first_id};
  if (options.first_id) std::swap(purpose.roles[0], purpose.roles[1]);
  Table table(std::move(file), purpose, reading);
  table.layout.if_too_long =
      phrase("if a row lists several labels of a node, join them with | and use {}", option("task", "multilabel"));
  table.layout.if_misshapen.emplace_back("if a row lists the members of a class, write a row for each pair");
  return table;
}

void read_label_table(Opened file, const LabelFileOptions& options, const NodeTest& in_graph, Reading& reading,
                      const LabelSink& sink) {
  Table table = open_label_table(std::move(file), options, reading);
  const Layout& layout = table.layout;
  if (table.empty()) return;
  const LabelChoice choice = choose_label_columns(layout, options, in_graph);
  if (choice.label) {
    reading.label_type = layout.type_of(*choice.label);
    reading.labels_are_categories = *choice.label < layout.typed.size() && layout.typed[*choice.label].is_category;
    reading.label_commas = layout.numbers_in(*choice.label, reading).has_commas();
  }
  if (!choice.node) return read_numbered(table, choice.label.value(), options.first_id.value(), reading, sink);
  const IdSpelling ids(reading, choice.side);
  if (!choice.label && !choice.time) return read_positives(table, ids, reading, sink);
  TimeColumn times(choice.time ? "the time in " + layout.describe_column(*choice.time) : "");
  const auto time_of = [&](Cells row) { return choice.time ? times.read(row[*choice.time]) : Instant(); };
  const std::vector<std::size_t> time(choice.time ? 1 : 0, choice.time.value_or(0));
  if (!choice.label) {
    return table.for_each_row({.ids = {*choice.node}, .values = time, .width = {2, layout.width}},
                              [&](Cells row, std::uint64_t line) {
                                sink({ids.of(row[choice.node.value()].text), "positive", line, time_of(row)});
                              });
  }

  const std::size_t node = *choice.node;
  const std::size_t label = *choice.label;
  const bool others = layout.width > 2 + time.size() && options.label_column.empty();
  reading.context.note(
      Place(layout.file),
      phrase("{}; nodes from {}, labels from {}{}{}", layout.describe_kind(), layout.describe_column(node),
             layout.describe_column(label),
             others ? phrase(" (choose another with {})", option("label_column")) : Phrase(), layout.remark));
  for (const Message& doubt : choice.doubts) reading.context.say(Severity::kWarning, doubt);
  table.for_each_row(
      {.ids = {node}, .texts = {label}, .values = time, .width = {std::max(node, label) + 1, layout.width}},
      [&](Cells row, std::uint64_t line) {
        sink({ids.of(row[node].text), row[label].text, line, row[label].text.empty() ? Instant() : time_of(row)});
      });
}

}  // namespace tvgraph::formats
