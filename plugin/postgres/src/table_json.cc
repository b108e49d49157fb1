#include "plugin/postgres/src/table_json.h"

#include <nlohmann/json.hpp>

#include <set>

#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

using Json = nlohmann::ordered_json;

Json used(const TablePlan& table) {
  Json links = Json::array();
  for (const LinkPlan& link : table.links) links.push_back({{"columns", link.columns}, {"table", link.table}});
  return {{"table", table.name},
          {"key", table.key.empty() ? Json() : Json(table.key)},
          {"time", table.time.empty() ? Json() : Json(table.time)},
          {"links", links},
          {"features", table.features}};
}

}  // namespace

std::string schema_of(const std::vector<TableInput>& tables, Streams& streams) {
  Json all = Json::object();
  for (const TableInput& table : tables) {
    Json& entry = all[library_name(table.plan->name)] = {{"file", streams.add(*table.input, table.fields)},
                                                         {"types", table.plan->types},
                                                         {"missing", table.plan->missing}};
    if (!table.key.empty()) entry["key"] = table.key;
    if (!table.time.empty()) entry["time"] = table.time;
    for (std::size_t i = 0; i < table.plan->links.size(); ++i)
      entry["links"][table.fields[i].name] = library_name(table.plan->links[i].table);
  }
  return Json{{"tables", all}}.dump();
}

std::string report(const Job& job, const Discovery& found) {
  Json summary = {{"used", Json::array()}, {"left_out", Json::array()}};
  std::vector<std::string> names;
  std::set<std::string> unread;
  for (const TablePlan& table : found.plan.tables) {
    summary["used"].push_back(used(table));
    names.push_back(in_quotes(table.name));
    for (const LinkPlan& link : table.links) {
      if (found.plan.find(link.table) == nullptr) unread.insert(in_quotes(link.table));
    }
  }
  job.note(names.size() > 1 ? "reading the tables " + joined(names) : "reading only the table " + names.at(0),
           names.size() > 1 ? "" : R"(The option "tables" can give it links that no foreign key declares.)");
  if (!unread.empty()) {
    job.note("no table is read for " + joined({unread.begin(), unread.end()}) +
                 "; such links only join the rows that share a value",
             "");
  }
  for (const LeftOut& each : found.left_out) {
    summary["left_out"].push_back(
        {{"table", each.table}, {"column", each.column.empty() ? Json() : Json(each.column)}, {"reason", each.reason}});
    const std::string message = "left out " +
                                (each.column.empty() ? "" : "the column " + in_quotes(each.column) + " of ") +
                                "the table " + in_quotes(each.table) + ": " + each.reason;
    each.hint.empty() ? job.note(message, "") : job.warn(message, each.hint);
  }
  return summary.dump();
}

}  // namespace tvgraph::postgres
