#include "storage/formats/schema.h"

#include <nlohmann/json.hpp>

#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/formats/features/feature_table.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/options.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/edge_ends.h"
#include "storage/formats/sniff/name_words.h"

namespace tvgraph {
namespace {

using namespace formats;

std::string name_of_table(const std::string& file) {
  std::filesystem::path path(file);
  const std::string name = (path.has_filename() ? path : path.parent_path()).filename();
  return name.substr(0, name.find('.', 1));
}

// Each row is an edge if its ends are named so, or if no column could be a key and two draw on the same values.
std::optional<Ends> ends_of(const Layout& layout, const EdgeFileOptions& options) {
  if (layout.width < 2 || !options.features.id_column.empty() || options.features.first_id) return std::nullopt;
  Ends ends = choose_ends(layout, options);
  if (!options.source_column.empty() || !options.target_column.empty()) return ends;
  const ColumnValues source(layout, ends.source);
  const ColumnValues target(layout, ends.target);
  const bool has_ids = std::ranges::any_of(layout.header, is_surely_id);
  const bool keyed = source.all_different() || (has_ids && target.all_different());
  const bool by_names = (names_role(source.name(), Role::kSource) && names_role(target.name(), Role::kTarget)) ||
                        (names_nodes(source.name()) && names_nodes(target.name()) && !keyed);
  const bool by_values = source.is_like(target) && !source.has_fractions() && !has_ids && !names_row_key(source.name());
  return (by_names || by_values) && !source.has_dates() ? std::optional(ends) : std::nullopt;
}

// Shows `probe` the edges at `path`, if it has edges. What there is to say of that file is said when it is described.
void probe_with(const std::string& path, const EdgeFileOptions& options, IdProbe& probe, const Context& context) {
  const Context quiet({.temp_dir = context.temp_dir()});
  Reading reading = {quiet, options.features.text, "feature_", 0};
  Table table(Location(path).open(Content::kOther, reading), FeatureTable::purpose(options.features, reading), reading);
  const std::optional<Ends> ends = ends_of(table.layout, options);
  if (!ends) return;
  EdgeBatch batch;
  const auto show = [&] {
    context.throw_if_cancelled();
    probe.observe(batch);
    batch.clear();
  };
  table.for_each_row({.ids = {ends->source, ends->target}, .width = {1, table.layout.width}},
                     [&](Cells row, std::uint64_t /*line*/) {
                       for (const std::size_t end : {ends->source, ends->target}) {
                         if (id_fault(row[end].text) == nullptr) batch.add_node(row[end].text);
                       }
                       if (batch.full()) show();
                     });
  show();
}

}  // namespace

TableSchema describe_table(const std::string& path, const std::vector<std::string>& all_paths,
                           const EdgeFileOptions& options, FeatureLog& log, const Context& context) {
  FeatureFileOptions features = options.features;
  check_options(features.text);
  const Location location(path);
  Reading reading = {context, features.text, "feature_", location.stored_bytes()};
  Opened file = location.open(Content::kOther, reading);
  log.name = file.name();
  if (!is_table_of_features(file, features)) throw InputError(Place(log.name), "is no table, so it has no schema");
  Table table(std::move(file), FeatureTable::purpose(features, reading), reading);
  const Layout& layout = table.layout;
  const auto lacks = [&](const std::string& name) {
    for (std::size_t column = 0; column < layout.width; ++column) {
      if (layout.name_of(column) == name) return false;
    }
    return true;
  };
  std::erase_if(log.options.types, [&](const auto& entry) { return lacks(entry.first); });
  std::erase_if(log.kept_columns, lacks);

  TableSchema schema{.name = name_of_table(log.name), .file = is_read_once(path) ? "" : path};
  std::vector<std::size_t> ids;
  if (const std::optional<Ends> ends = ends_of(layout, options)) {
    if (ends->doubt) context.say(Severity::kWarning, *ends->doubt);
    for (const std::size_t end : {ends->source, ends->target}) {
      schema.links.push_back(layout.name_of(end));
      features.ignored_columns.push_back(std::to_string(end + 1));
    }
  } else {
    ids = find_id_columns(layout, features, reading);
  }
  FeatureTable rows(table, ids, features, {}, reading, log);
  for (const std::string& other : all_paths) {
    if (rows.probe() != nullptr && other != path && !is_read_once(other))
      probe_with(other, options, *rows.probe(), context);
  }
  rows.finish();
  if (const std::optional<std::size_t> id = rows.id_column()) schema.key = layout.name_of(*id);
  schema.columns = log.schema.readings;
  std::erase_if(schema.columns,
                [&](const ColumnReading& column) { return std::ranges::count(schema.links, column.name) > 0; });
  return schema;
}

std::string schema_as_json(const std::vector<TableSchema>& tables) {
  using Json = nlohmann::ordered_json;
  // Edges link the rows of the one table that has a key, or else nodes that no table lists.
  const auto has_key = [](const TableSchema& table) { return !table.key.empty(); };
  const std::string linked =
      std::ranges::count_if(tables, has_key) == 1 ? std::ranges::find_if(tables, has_key)->name : "node";
  Json all = Json::object();
  for (const TableSchema& table : tables) {
    std::string name = table.name;
    for (int copy = 2; all.contains(name); ++copy) name = table.name + "_" + std::to_string(copy);
    Json& entry = all[name] = Json::object();
    if (!table.file.empty()) entry["file"] = table.file;
    if (!table.key.empty()) entry["key"] = table.key;
    for (const std::string& link : table.links) entry["links"][link] = linked;
    entry["types"] = Json::object();
    for (const ColumnReading& column : table.columns) {
      entry["types"][column.name] = kColumnTypeNames.at(static_cast<std::size_t>(column.type));
      if (!column.missing.empty() && column.type != ColumnType::kIgnore) entry["missing"][column.name] = column.missing;
    }
  }
  return Json{{"tables", all}}.dump(2, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

}  // namespace tvgraph
