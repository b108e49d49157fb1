#include "storage/formats/relations/edge_events.h"

#include <fmt/ranges.h>

#include "storage/base/lists.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/relations/event_rows.h"

namespace tvgraph::formats {

bool is_event_column(const Layout& layout, const EdgeFileOptions& options, std::size_t column) {
  const auto names = [&](const std::string& choice, std::string_view option_name) {
    return !choice.empty() && layout.chosen_column(choice, option_name) == column;
  };
  return names(options.type_column, "edge_type") || names(options.time_column, "edge_time") ||
         std::ranges::any_of(options.edge_columns,
                             [&](const std::string& each) { return names(each, "edge_columns"); });
}

void recall_edge_columns(const Layout& layout, EdgeFileOptions& options, const Reading& reading) {
  if (const std::string type = reading.recall("edge_type"); !type.empty() && options.type_column.empty()) {
    reading.context.warn(
        Place(layout.file),
        phrase("the stored graph was read with {}, but this table has no such column, so its edges have no type",
               option("edge_type", type)),
        {phrase("name their types with {}", option("edge_type"))});
  }
  if (options.edge_columns.empty()) {
    for_each_item(reading.recall("edge_columns"), 0, [&](std::string_view name) {
      if (layout.find_column(name)) return void(options.edge_columns.emplace_back(name));
      reading.context.warn(
          Place(layout.file),
          phrase(
              "the stored graph was read with {}, but this table has no such column, so its edges have no value for it",
              option("edge_columns", name)));
    });
    if (!options.edge_columns.empty())
      reading.note_recalled(layout.file,
                            option("edge_columns", fmt::format("{}", fmt::join(options.edge_columns, ","))));
    return;
  }
  std::string list = "[]";
  for (const std::string& name : options.edge_columns)
    append_item(list, layout.name_to_remember(layout.chosen_column(name, "edge_columns")));
  reading.remember("edge_columns", list);
}

std::uint64_t read_edge_events(Table& table, UsedColumns used, const EdgeFileOptions& options, Reading& reading,
                               const EdgeSink& sink, const ReadEdge& read_edge) {
  const Layout& layout = table.layout;
  RelationLog& relations = *reading.relations;
  relations.require_room_for(first_event_option(options));
  const auto chosen = [&](const std::string& choice, std::string_view option_name) {
    const std::size_t column = layout.chosen_column(choice, option_name);
    if (std::ranges::count(used.ids, column) == 0) return column;
    throw InputError(Place(layout.file),
                     phrase("{} is read as an end of the edges, so {} cannot have it", layout.describe_column(column),
                            option(option_name)),
                     {phrase("name the ends with {} and {}", option("source"), option("target"))});
  };
  EventRows::Columns columns;
  if (!options.time_column.empty()) columns.time = chosen(options.time_column, "edge_time");
  for (const std::string& name : options.edge_columns) columns.others.push_back(chosen(name, "edge_columns"));
  if (!options.type_column.empty()) used.texts = {chosen(options.type_column, "edge_type")};
  FeatureLog* log = columns.others.empty() ? nullptr : &relations.columns_of("");
  if (log != nullptr) {
    log->options = relations.options;
    log->kept_columns = relations.kept_columns;
    const auto is_other = [&](const std::string& name) {
      return std::ranges::none_of(columns.others, [&](std::size_t column) { return layout.name_of(column) == name; });
    };
    std::erase_if(log->options.types, [&](const auto& entry) { return is_other(entry.first); });
    std::erase_if(log->kept_columns, is_other);
  }

  EventRows rows(layout, columns, log, reading, sink);
  std::array<std::string, 2> ends;
  std::uint64_t count = 0;
  table.for_each_row(rows.with_own(used), [&](Cells row, std::uint64_t line) {
    const double weight = read_edge(row, ends);
    const std::string_view type = used.texts.empty() ? "" : row[used.texts[0]].text;
    rows.add({.line = line, .weight = weight, .relation = relations.declare_edges(type, columns.time.has_value())},
             ends, row);
    ++count;
  });
  rows.finish();
  return count;
}

}  // namespace tvgraph::formats
