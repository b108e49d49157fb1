#include "plugin/postgres/src/table_choices.h"

#include <algorithm>

#include "plugin/postgres/src/error.h"
#include "plugin/postgres/src/table_options.h"

namespace tvgraph::postgres {
namespace {

void require_whole_table(const KnownTable& table) {
  if (!table.has_rows)
    throw Error(sqlstate::kWrongObjectType, in_quotes(table.called) + " is no table or view", "Name one that is.");
  if (table.is_partition)
    throw Error(sqlstate::kWrongObjectType, in_quotes(table.called) + " is a partition", "Name the whole table.");
}

// "order,position" is two columns, unless one has that name.
std::vector<std::string> split(const KnownTable& table, const std::vector<std::string>& columns) {
  if (columns.size() > 1 || table.find(columns[0]) != nullptr) return columns;
  std::vector<std::string> parts(1);
  for (const char c : columns[0]) c == ',' ? void(parts.emplace_back()) : parts.back().push_back(c);
  return parts;
}

}  // namespace

void require_column(const KnownTable& table, const std::string& column, const std::string& role) {
  if (table.find(column) != nullptr) return;
  std::vector<std::string> names(table.columns.size());
  std::ranges::transform(table.columns, names.begin(), [](const CatalogColumn& each) { return in_quotes(each.name); });
  throw Error(sqlstate::kUndefinedColumn,
              "the table " + in_quotes(table.called) + " has no column " + in_quotes(column) + " for " + role,
              "It has " + joined(names) + '.');
}

TableChoices::TableChoices(const Queries& queries, TableId labelled, const CallOptions& options) : queries_(queries) {
  for (const std::string& column : options.list("ignore_columns")) ignored_columns_[column] = false;
  require_whole_table(load(labelled));
  for (const std::string& name : options.list("ignore_tables")) named(name, "ignore_tables").is_ignored = true;
  if (at(labelled).is_ignored)
    refuse("\"ignore_tables\" has the labelled table, " + in_quotes(at(labelled).called), "Take it out of them.");
  for (TablePlan& told : described_tables(options)) {
    KnownTable& table = named(told.name, "tables");
    amend(table, std::move(told));
  }
}

KnownTable& TableChoices::load(TableId id) {
  if (const auto found = tables_.find(id); found != tables_.end()) return found->second;
  KnownTable table{describe_table(queries_, id)};
  if (tables_.empty()) home_ = table.schema;
  table.called = table.schema == home_ ? table.name : table.schema + '.' + table.name;
  // A name with a dot in it may be that of a table in another schema.
  while (std::ranges::any_of(tables_, [&](const auto& other) { return other.second.called == table.called; }))
    table.called += '\'';
  for (const CatalogColumn& column : table.columns) {
    for (const std::string& lead : {std::string(), table.called + '.', table.schema + '.' + table.name + '.'}) {
      const auto entry = ignored_columns_.find(lead + column.name);
      if (entry == ignored_columns_.end()) continue;
      entry->second = true;
      table.ignored_columns.insert(column.name);
    }
  }
  return tables_.emplace(id, std::move(table)).first->second;
}

const KnownTable& TableChoices::at(TableId id) { return load(id); }

const KnownTable* TableChoices::find(const std::string& name) {
  const auto [entry, is_new] = found_.emplace(name, nullptr);
  if (const std::optional<TableId> id = is_new ? find_table(queries_, home_, name) : std::nullopt)
    require_whole_table(*(entry->second = &load(*id)));
  return entry->second;
}

KnownTable& TableChoices::named(const std::string& name, const char* option) {
  if (const KnownTable* table = find(name)) return load(table->id);
  throw Error(sqlstate::kUndefinedTable, "there is no table " + in_quotes(name) + " for " + in_quotes(option),
              "Write its name as the catalog has it, with no quotes, and as schema.table unless it is in " +
                  in_quotes(home_) + '.');
}

void TableChoices::amend(KnownTable& table, TablePlan told) {
  if (std::ranges::count(described_, table.id) > 0)
    refuse("\"tables\" has " + in_quotes(table.called) + " twice", "Describe it once.");
  if (table.is_ignored)
    refuse(in_quotes(table.called) + R"( is in both "tables" and "ignore_tables")", "Take it out of one.");
  described_.push_back(table.id);
  for (const std::string& column : told.key) require_column(table, column, "its key");
  if (!told.time.empty()) require_column(table, told.time, "its time");
  for (LinkPlan& link : told.links) {
    link.columns = split(table, link.columns);
    for (const std::string& column : link.columns) require_column(table, column, "a link");
  }
  for (const auto& [column, values] : told.missing) require_column(table, column, "\"missing\"");
  for (const auto& [column, type] : told.types) {
    require_column(table, column, "\"types\"");
    if (type == "ignore") table.ignored_columns.insert(column);
  }
  std::erase_if(told.types, [](const auto& entry) { return entry.second == "ignore"; });
  if (!told.key.empty()) table.key = told.key;
  table.told = std::move(told);
}

void TableChoices::check_ignored_columns() const {
  for (const auto& [column, was_found] : ignored_columns_) {
    if (was_found) continue;
    throw Error(sqlstate::kUndefinedColumn,
                "no linked table has the column " + in_quotes(column) + " of \"ignore_columns\"",
                "Write it as column, table.column or schema.table.column, with no quotes.");
  }
}

}  // namespace tvgraph::postgres
