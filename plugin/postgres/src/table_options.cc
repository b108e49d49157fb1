#include "plugin/postgres/src/table_options.h"

#include <nlohmann/json.hpp>

#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

using nlohmann::json;

constexpr const char* kForm = R"(Write it as {"login": {"time": "at", "links": {"device": "device"}}}.)";

const json& object(const json& value, const std::string& what) {
  if (!value.is_object()) refuse(what + " is not a JSON object", kForm);
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): it is always a part of the options
}

std::string name_in(const json& value, const std::string& what) {
  if (!value.is_string() || value.get<std::string>().empty()) refuse(what + " is not a name in quotes", kForm);
  return value;
}

std::vector<std::string> names_in(const json& value, const std::string& what) {
  std::vector<std::string> names = list_of(value, what);
  if (names.empty()) refuse(what + " is empty", "Name a column, or leave it out.");
  return names;
}

std::vector<LinkPlan> links_in(const json& links, const std::string& of_table) {
  std::vector<LinkPlan> all;
  if (!links.is_array()) {
    for (const auto& link : object(links, "\"links\"" + of_table).items())
      all.push_back({{link.key()}, name_in(link.value(), "the link " + in_quotes(link.key()) + of_table)});
    return all;
  }
  for (const json& link : links) {
    if (!link.is_object() || link.size() != 2 || !link.contains("columns") || !link.contains("table"))
      refuse("a link" + of_table + " is not understood", R"(Each of a list is {"columns": ["a", "b"], "table": "t"}.)");
    all.push_back({names_in(link["columns"], "a link" + of_table), name_in(link["table"], "a link" + of_table)});
  }
  return all;
}

TablePlan table_in(const std::string& name, const json& description) {
  TablePlan table{name};
  const std::string of_table = " of the table " + in_quotes(name);
  for (const auto& entry : object(description, "the description" + of_table).items()) {
    const std::string& member = entry.key();
    const std::string what = in_quotes(member) + of_table;
    if (member == "key") {
      table.key = names_in(entry.value(), what);
    } else if (member == "time") {
      table.time = name_in(entry.value(), what);
    } else if (member == "links") {
      table.links = links_in(entry.value(), of_table);
    } else if (member == "types") {
      for (const auto& type : object(entry.value(), what).items())
        table.types[type.key()] = name_in(type.value(), "the type of " + in_quotes(type.key()));
    } else if (member == "missing") {
      for (const auto& values : object(entry.value(), what).items())
        table.missing[values.key()] = names_in(values.value(), what);
    } else {
      refuse(what + " is unknown", "A table may have key, time, links, types and missing.");
    }
  }
  return table;
}

}  // namespace

std::vector<TablePlan> described_tables(const CallOptions& options) {
  std::vector<TablePlan> tables;
  if (!options.has("tables")) return tables;
  for (const auto& entry : object(options.given().at("tables"), "\"tables\"").items())
    tables.push_back(table_in(entry.key(), entry.value()));
  return tables;
}

}  // namespace tvgraph::postgres
