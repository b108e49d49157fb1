// Tables with a row for each node or class: labels, node lists and class shares.
#include <fmt/core.h>

#include <cmath>
#include <map>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/sample.h"
#include "storage/formats/table/tables.h"
#include "storage/formats/text/numbers.h"

namespace tvgraph::formats {
namespace {

// The column that says what a row is about, and the one that gives its value.
struct KeyAndValue {
  std::optional<std::size_t> key;
  std::optional<std::size_t> value;
};

// Fills in the columns that the user did not choose. The value stays open if several columns could hold it.
void complete(KeyAndValue& columns, const Layout& layout, Role key, Role value) {
  if (!columns.key) columns.key = find_role(layout.header, key, columns.value);
  if (!columns.value) columns.value = find_role(layout.header, value, columns.key);
  if (!columns.key) columns.key = layout.first_column(2, columns.value);
  const bool one_is_left = layout.header.empty() || layout.width <= layout.first_column(2) + 2;
  if (!columns.value && one_is_left) columns.value = layout.first_column(2, columns.key);
}

RowWidth width_for(const KeyAndValue& columns, const Layout& layout) {
  return {std::max(columns.key.value(), columns.value.value()) + 1, layout.width};
}

double read_share(std::string_view text, const NumberColumn& numbers) {
  const std::optional<std::string> plain = numbers.respell(text);
  const double share = plain ? parse_number(*plain).value_or(0) : 0;
  if (share > 0 && std::isfinite(share)) return share;
  throw BadLine(fmt::format("the share {} is not a positive number", quote(text)));
}

std::string_view without_percent(std::string_view text) {
  return text.ends_with('%') ? trim(text.substr(0, text.size() - 1)) : text;
}

Layout read_label_layout(Stream& stream, const LabelFileOptions& options, Reading& reading) {
  return read_layout(
      stream, {{Role::kNode, Role::kLabel}, {options.node_column, options.label_column}, options.label_column.empty()},
      reading);
}

// A list of known cases.
void read_positives(Stream& stream, const Layout& layout, Reading& reading, const LabelSink& sink) {
  reading.context.note(Place(layout.file),
                       phrase("one column, so each row is a node of the class \"positive\"{}", layout.remark),
                       {phrase("if it has more, name what parts them with {}", option("label_delimiter"))});
  for_each_row(stream, layout, {1, 1}, reading, [&](Fields fields, std::uint64_t line) {
    sink({checked_id(fields[0], "the node"), "positive", line});
  });
}

KeyAndValue choose_label_columns(const Layout& layout, const LabelFileOptions& options) {
  KeyAndValue columns;
  if (!options.node_column.empty()) columns.key = layout.chosen_column(options.node_column, "node_column");
  if (!options.label_column.empty()) columns.value = layout.chosen_column(options.label_column, "label_column");
  complete(columns, layout, Role::kNode, Role::kLabel);
  if (!columns.value || columns.key == columns.value) {
    throw InputError(Place(layout.file), phrase("which column holds the labels? Choose with {} from {}",
                                                option("label_column"), layout.describe_columns()));
  }
  return columns;
}

}  // namespace

std::optional<LabelColumns> label_columns_of(Stream& stream, const LabelFileOptions& options, Reading& reading) {
  const Layout layout = read_label_layout(stream, options, reading);
  if (layout.width == 1) return std::nullopt;
  const KeyAndValue columns = choose_label_columns(layout, options);
  return LabelColumns{columns.key.value(), columns.value.value()};
}

void read_label_table(Stream& stream, const LabelFileOptions& options, Reading& reading, const LabelSink& sink) {
  const Layout layout = read_label_layout(stream, options, reading);
  if (stream.peek(1).empty()) return;
  if (layout.width == 1) return read_positives(stream, layout, reading, sink);
  const KeyAndValue columns = choose_label_columns(layout, options);
  const bool others = layout.width > 2 && options.label_column.empty();
  reading.context.note(
      Place(layout.file),
      phrase("{}; nodes from {}, labels from {}{}{}", describe_delimiter(layout.delimiter),
             layout.describe_column(columns.key.value()), layout.describe_column(columns.value.value()),
             others ? phrase(" (choose another with {})", option("label_column")) : Phrase(), layout.remark));
  for_each_row(stream, layout, width_for(columns, layout), reading, [&](Fields fields, std::uint64_t line) {
    sink({checked_id(fields[*columns.key], "the node"), fields[*columns.value], line});
  });
}

void read_node_table(Stream& stream, Reading& reading, const std::function<void(std::string_view)>& visit) {
  const Layout layout = read_layout(stream, {{Role::kNode}, {}}, reading);
  const std::size_t column = find_role(layout.header, Role::kNode).value_or(layout.first_column(1));
  if (layout.width > 1 || !layout.remark.parts.empty()) {
    reading.context.note(Place(layout.file), phrase("{}; nodes from {}{}", describe_delimiter(layout.delimiter),
                                                    layout.describe_column(column), layout.remark));
  }
  for_each_row(stream, layout, {column + 1, layout.width}, reading,
               [&](Fields fields, std::uint64_t) { visit(checked_id(fields[column], "the node")); });
}

std::vector<ClassShare> read_share_table(Stream& stream, Reading& reading) {
  const Layout layout = read_layout(stream, {{Role::kLabel, Role::kShare}, {}}, reading);
  KeyAndValue columns;
  complete(columns, layout, Role::kLabel, Role::kShare);
  if (!columns.value) {
    throw InputError(Place(layout.file), fmt::format("which column holds the shares? Name it \"share\"; there are {}",
                                                     layout.describe_columns()));
  }
  if (layout.width > 2 || !layout.remark.parts.empty()) {
    reading.context.note(Place(layout.file),
                         phrase("classes from {}, shares from {}{}", layout.describe_column(columns.key.value()),
                                layout.describe_column(*columns.value), layout.remark));
  }
  NumberColumn numbers(reading.options.decimal);
  for (const Row& row : layout.sample) {
    if (*columns.value < row.size()) numbers.observe(without_percent(row[*columns.value]));
  }

  constexpr std::size_t kBytesPerClass = 160;  // in the list and the map, beside two copies of its name
  std::size_t bytes = 0;
  std::vector<ClassShare> shares;
  std::map<std::string, std::uint64_t> lines;
  for_each_row(stream, layout, width_for(columns, layout), reading, [&](Fields fields, std::uint64_t line) {
    const std::string label(fields[*columns.key]);
    const std::string_view text = fields[*columns.value];
    if (label.empty()) throw BadLine(fmt::format("the share {} has no class", quote(text)));
    const double share = read_share(without_percent(text), numbers) / (text.ends_with('%') ? 100 : 1);
    if (const auto [earlier, added] = lines.emplace(label, line); !added) {
      throw BadLine(fmt::format("the class {} already has a share, on line {}", quote(label), earlier->second));
    }
    bytes += kBytesPerClass + 2 * label.size();
    if (bytes > kReaderMemory / 2) fail_at(layout.file, line, "there are too many classes; is this a file of shares?");
    shares.push_back({label, share});
  });
  if (shares.empty()) throw InputError(Place(layout.file), "has no rows; each needs a class and its share");
  return shares;
}

}  // namespace tvgraph::formats
