#include "plugin/postgres/src/table_queries.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

#include "plugin/host/options.h"
#include "plugin/postgres/src/catalog.h"
#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

using nlohmann::json;
using Names = std::vector<std::string>;
using Sources = std::map<std::string, std::string>;  // by a table's name, the SQL of rows that stand in for its own

Names columns_of(const std::string& alias, const Names& columns) {
  Names all(columns.size());
  std::ranges::transform(columns, all.begin(), [&](const auto& each) { return alias + '.' + quoted_name(each); });
  return all;
}

class TableQuery {
 public:
  TableQuery(const Plan& plan, const TablePlan& table, const Sources& new_rows) : opened_{&table} {
    // Links and features keep their names, since the library knows them by those.
    for (const std::string& feature : table.features) reserved_.push_back({feature});
    for (const LinkPlan& link : table.links) {
      const std::string name = joined(link.columns, ",");
      add_key(free_name(reserved_, name) == name ? name : name + " to " + link.table,
              link.match.empty() ? columns_of("t", link.columns) : look_up(link, *plan.find(link.table), new_rows));
    }
    if (!table.key.empty()) opened_.key = add_key(joined(table.key, ","), columns_of("t", table.key));
    ids_ = selected_.size();
    if (!table.time.empty()) opened_.time = add_value(free_name(reserved_, table.time), table.time, "");
    for (const std::string& feature : table.features)
      add_value(feature, feature, host::contains(table.as_text, feature) ? "::pg_catalog.text" : "");
  }

  TableInput open(Queries& queries, const std::string& from, const std::string& parameter) && {
    const std::string name = "the table " + in_quotes(opened_.plan->name);
    opened_.input = queries.open_own({name.c_str(), ids_, Use::kFeature, 0, selected_.size(), ""},
                                     "SELECT " + joined(selected_) + " FROM " + from + " AS t" + joins_, parameter);
    return std::move(opened_);
  }

 private:
  std::string add_key(const std::string& name, const Names& parts) {
    reserved_.push_back({free_name(reserved_, name), Field::Kind::kKey, selected_.size(), parts.size()});
    selected_.insert(selected_.end(), parts.begin(), parts.end());
    return opened_.fields.emplace_back(reserved_.back()).name;
  }

  std::string add_value(const std::string& name, const std::string& column, const char* cast) {
    opened_.fields.push_back({name, Field::Kind::kValue, selected_.size()});
    selected_.push_back("t." + quoted_name(column) + cast);
    return name;
  }

  // The key of the row that the link leads to. The planner makes plain joins of these.
  Names look_up(const LinkPlan& link, const TablePlan& parent, const Sources& new_rows) {
    const auto join = [&](const std::string& from) {
      const std::string alias = "link" + std::to_string(joined_++);
      joins_ += " LEFT JOIN LATERAL (SELECT " + joined(columns_of("p", parent.key)) + " FROM " + from + " AS p WHERE " +
                link.match + ") AS " + alias + " ON true";
      return columns_of(alias, parent.key);
    };
    Names key = join(parent.source);
    if (!new_rows.contains(parent.name)) return key;
    const Names of_new = join(new_rows.at(parent.name));
    for (std::size_t i = 0; i < key.size(); ++i) key[i] = "COALESCE(" + of_new[i] + ", " + key[i] + ')';
    return key;
  }

  TableInput opened_;
  std::vector<Field> reserved_;
  Names selected_;
  std::size_t ids_ = 0;
  std::string joins_;
  int joined_ = 0;
};

// The members of an argument that is an object of tables.
json by_table(const Plan& plan, const std::string& text, const std::string& argument, const char* form) {
  json given = json::parse(text, nullptr, false);
  if (!given.is_object()) refuse(in_quotes(argument) + " is not a JSON object", form);
  for (const auto& entry : given.items()) {
    if (plan.find(entry.key()) != nullptr) continue;
    Names names;
    for (const TablePlan& table : plan.tables) names.push_back(in_quotes(table.name));
    throw Error(sqlstate::kUndefinedTable,
                "the store has no table " + in_quotes(entry.key()) + " for " + in_quotes(argument),
                "It has " + joined(names) + '.');
  }
  return given;
}

constexpr const char* kFormOfRows = "Write it as jsonb_build_object('account', NEW), or give a table a list of rows.";
constexpr const char* kFormOfQueries = R"(Write it as '{"payment": "SELECT * FROM payment WHERE ..."}'.)";

// PostgreSQL gives each value its column's type, but it would pass over a column that is misspelt.
std::string source_of_rows(const Queries& queries, const TablePlan& table, const json& rows) {
  const Names columns = column_names(queries, table.source);
  const auto check = [&](const json& row) {
    if (!row.is_object()) refuse("a new row of " + in_quotes(table.name) + " is not a JSON object", kFormOfRows);
    for (const auto& cell : row.items()) {
      if (host::contains(columns, cell.key())) continue;
      throw Error(sqlstate::kUndefinedColumn,
                  "the table " + in_quotes(table.name) + " has no column " + in_quotes(cell.key()) + " for a new row",
                  "Check its spelling and its case.");
    }
  };
  rows.is_array() ? void(std::ranges::for_each(rows, check)) : check(rows);
  return std::string("pg_catalog.jsonb_populate_record") + (rows.is_array() ? "set" : "") + "(NULL::" + table.source +
         ", pg_catalog.jsonb_object_field($1, " + quoted_text(table.name) + "))";
}

Input* open_labelled_table(Queries& queries, const Plan& plan, const std::string& name, const Names& more,
                           const std::string& condition, const std::vector<NamedColumn>& named) {
  const TablePlan& table = plan.tables.at(0);
  Names columns = table.key;
  columns.insert(columns.end(), more.begin(), more.end());
  const std::string sql = "SELECT " + joined(columns_of("t", columns)) + " FROM " + table.source + " AS t";
  return queries.open_own({name.c_str(), table.key.size(), Use::kLabel, 0, columns.size(), ""},
                          sql + " WHERE " + condition, "null", named);
}

}  // namespace

std::vector<TableInput> open_tables(Queries& queries, const Plan& plan) {
  std::vector<TableInput> inputs;
  inputs.reserve(plan.tables.size());
  for (const TablePlan& table : plan.tables)
    inputs.push_back(TableQuery(plan, table, {}).open(queries, table.source, "null"));
  return inputs;
}

std::vector<TableInput> open_new_rows(Queries& queries, const Plan& plan, const std::string& rows,
                                      const std::string& sql) {
  Sources sources;
  const json given_rows = by_table(plan, rows, "new_rows", kFormOfRows);
  for (const auto& entry : given_rows.items()) {
    // jsonb_agg gives NULL for no rows.
    if (!entry.value().is_null())
      sources[entry.key()] = source_of_rows(queries, *plan.find(entry.key()), entry.value());
  }
  const json given_queries = by_table(plan, sql, "queries", kFormOfQueries);
  for (const auto& entry : given_queries.items()) {
    if (!entry.value().is_string()) refuse("the query for " + in_quotes(entry.key()) + " is no string", kFormOfQueries);
    const std::string query = entry.value();
    if (!sources.emplace(entry.key(), '(' + query.substr(0, query.find_last_not_of("; \t\r\n") + 1) + "\n)").second)
      refuse(in_quotes(entry.key()) + " has both new rows and a query", "Give it one of them.");
  }
  std::vector<TableInput> inputs;
  for (const TablePlan& table : plan.tables) {
    if (sources.contains(table.name))
      inputs.push_back(TableQuery(plan, table, sources).open(queries, sources.at(table.name), rows));
  }
  return inputs;
}

Input* open_labels(Queries& queries, const Plan& plan) {
  const std::string name = "the labels in " + in_quotes(plan.label);
  const std::string labelled = "t." + quoted_name(plan.label) + " IS DISTINCT FROM NULL";
  if (plan.label_time.empty()) return open_labelled_table(queries, plan, name, {plan.label}, labelled, {});
  return open_labelled_table(queries, plan, name, {plan.label, plan.label_time}, labelled,
                             {{"time_column", plan.label_time, Use::kFeature}});
}

Input* open_questions(Queries& queries, const Plan& plan, bool timed, const std::optional<std::string>& unlabelled) {
  const std::string name = "the rows of " + in_quotes(plan.tables.at(0).name);
  std::string condition = "t." + quoted_name(plan.label_time) + (timed ? " IS NOT NULL" : " IS NULL");
  if (unlabelled) {
    condition += " AND COALESCE(t." + quoted_name(plan.label) + "::pg_catalog.text, '') OPERATOR(pg_catalog.=) ANY " +
                 "(ARRAY['', " + quoted_text(*unlabelled) + "])";
  }
  if (!timed) return open_labelled_table(queries, plan, name, {}, condition, {});
  return open_labelled_table(queries, plan, name, {plan.label_time}, condition,
                             {{"time_column", plan.label_time, Use::kFeature}});
}

}  // namespace tvgraph::postgres
