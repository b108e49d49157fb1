#include "storage/formats/relations/schema_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <set>

#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/arrow/streams.h"
#include "storage/formats/sniff/column_types.h"
#include "storage/formats/text/ascii.h"
#include "storage/store/events.h"

namespace tvgraph::formats {
namespace {

using Json = nlohmann::ordered_json;

std::string text_of_file(const std::string& path) {
  constexpr std::size_t kLongest = 8 * kMiB;
  std::ifstream file;
  if (path != "-") file.open(path, std::ios::binary);
  std::istream& stream = path == "-" ? std::cin : file;
  std::string text;
  for (std::array<char, 4096> part{}; stream.read(part.data(), part.size()) || stream.gcount() > 0;) {
    if (text.append(part.data(), stream.gcount()).size() > kLongest)
      throw InputError(Place(path), "is too long to be a schema", {phrase("{} writes one", operation("schema"))});
  }
  if (!stream.eof()) throw InputError(Place(path), "cannot read the schema: " + describe_errno(errno));
  return text;
}

class Parser {
 public:
  explicit Parser(std::string file) : file_(std::move(file)) {}

  std::vector<TableDescription> parse(const std::string& text) {
    const Json root = parse_json(text);
    if (!root.is_object() || root.size() != 1 || !root.contains("tables") || !root["tables"].is_object() ||
        root["tables"].empty())
      fail(R"(a schema is {"tables": {NAME: {"file": ...}, ...}})");
    if (root["tables"].size() > kMostTables) fail("there are more than the limit of " + counted(kMostTables, "table"));
    std::vector<TableDescription> tables;
    for (const auto& [name, entry] : root["tables"].items()) tables.push_back(parse_table(name, entry));
    for (const TableDescription& table : tables) check_links(table, tables);
    return tables;
  }

 private:
  [[noreturn]] void fail(const std::string& fault) const {
    throw InputError(Place(file_), table_.empty() ? fault : fmt::format("in the table {}, {}", quote(table_), fault));
  }

  Json parse_json(const std::string& text) const {
    constexpr int kDeepest = 8;
    std::vector<std::set<std::string>> names;
    const auto watch = [&](int depth, Json::parse_event_t event, const Json& parsed) {
      if (depth > kDeepest) fail("is nested too deeply to be a schema");
      if (event == Json::parse_event_t::object_start) names.emplace_back();
      if (event == Json::parse_event_t::object_end) names.pop_back();
      if (event == Json::parse_event_t::key && !names.back().insert(parsed.get<std::string>()).second)
        fail(quote(parsed.get<std::string>()) + " comes twice in one object");
      return true;
    };
    try {
      return Json::parse(text, watch, /*allow_exceptions=*/true, /*ignore_comments=*/true);
    } catch (const Json::exception& error) {
      const auto* syntax = dynamic_cast<const Json::parse_error*>(&error);
      const std::string_view read = std::string_view(text).substr(0, syntax != nullptr ? syntax->byte - 1 : 0);
      throw InputError(Place(file_, syntax != nullptr ? std::ranges::count(read, '\n') + 1 : 0),
                       "the schema is not valid JSON",
                       {"mend its commas, quotes and braces", phrase("{} writes one", operation("schema"))});
    }
  }

  std::string text(const Json& value, std::string_view what) const {
    if (!value.is_string() || value.get<std::string>().empty()) fail(fmt::format("{} must be a text in quotes", what));
    return value;
  }

  std::vector<std::string> texts(const Json& value, std::string_view what) const {
    if (!value.is_array() || value.empty()) return {text(value, what)};
    std::vector<std::string> all;
    for (const Json& each : value) all.push_back(text(each, what));
    return all;
  }

  const Json& object(const Json& value, std::string_view what) const {
    if (!value.is_object()) fail(fmt::format("{} must be an object, in braces", what));
    return value;  // NOLINT(bugprone-return-const-ref-from-parameter): it is always a part of the parsed file
  }

  std::string table_name(const std::string& name) const {
    if (name.empty() || contains(name, ":")) fail(quote(name) + " cannot name a table, since its nodes are TABLE:key");
    return name;
  }

  // {"payer": "account"}, or a list of {"columns": ["a", "b"], "table": "t"}.
  std::vector<TableDescription::Link> parse_links(const Json& links) const {
    std::vector<TableDescription::Link> all;
    if (!links.is_array()) {
      for (const auto& [name, table] : object(links, "links").items())
        all.push_back({name, {name}, table_name(text(table, "the table of the link " + quote(name)))});
    }
    for (std::size_t i = 0; links.is_array() && i < links.size(); ++i) {
      const Json& link = object(links[i], "each link");
      if (link.size() != 2 || !link.contains("columns") || !link.contains("table"))
        fail(R"(each of a list of links is {"columns": [...], "table": ...})");
      const std::vector<std::string> columns = texts(link["columns"], "a link's column");
      const std::string name = fmt::format("{}", fmt::join(columns, ","));
      if (std::ranges::count(all, name, &TableDescription::Link::name) > 0)
        fail("the link " + quote(name) + " comes twice");
      all.push_back({name, columns, table_name(text(link["table"], "a link's table"))});
    }
    if (std::ranges::count(all, "", &TableDescription::Link::name) > 0) fail("a link needs the name of its column");
    if (all.size() > kMostLinks) fail("there are more than the limit of " + counted(kMostLinks, "link"));
    return all;
  }

  ColumnType parse_type(const std::string& column, const Json& type) const {
    const auto found = std::ranges::find(kColumnTypeNames, text(type, "the type of " + quote(column)));
    if (found == kColumnTypeNames.end())
      fail(fmt::format("the type of {} must be {}, not {}", quote(column), listed(kColumnTypeNames),
                       quote(type.get<std::string>())));
    return static_cast<ColumnType>(found - kColumnTypeNames.begin());
  }

  TableDescription parse_table(const std::string& name, const Json& entry) {
    table_.clear();
    TableDescription table{table_ = table_name(name)};
    for (const auto& [member, value] : object(entry, "the description").items()) {
      if (value.is_null()) continue;
      if (member == "file") {
        table.file = text(value, member);
      } else if (member == "key") {
        table.key = texts(value, member);
      } else if (member == "time") {
        table.time = text(value, member);
      } else if (member == "links") {
        table.links = parse_links(value);
      } else if (member == "types") {
        for (const auto& [column, type] : object(value, member).items())
          table.types.emplace_back(column, parse_type(column, type));
      } else if (member == "missing") {
        for (const auto& [column, values] : object(value, member).items())
          table.missing[column] = texts(values, "a missing value");
      } else {
        fail(quote(member) + " is unknown; use file, key, time, links, types or missing");
      }
    }
    if (table.file.empty()) fail("there is no file");
    if (table.key.empty() && table.links.empty())
      fail("there is no key and no link, so its rows are about nothing; give it one, or leave it out");
    return table;
  }

  void check_links(const TableDescription& table, const std::vector<TableDescription>& tables) {
    table_ = table.name;
    for (const TableDescription::Link& link : table.links) {
      const auto linked = std::ranges::find(tables, link.table, &TableDescription::name);
      if (linked == tables.end()) continue;
      if (linked->key.empty())
        fail(fmt::format("the link {} is to the table {}, which has no key", quote(link.name), quote(link.table)));
      if (link.columns.size() != linked->key.size() && parse_list(link.name).size() != linked->key.size())
        fail(fmt::format("the link {} is to the table {}, whose key has {}", quote(link.name), quote(link.table),
                         counted(linked->key.size(), "column")));
    }
  }

  std::string file_;
  std::string table_;  // that is being read
};

}  // namespace

SchemaFile SchemaFile::read(const std::string& source) {
  const bool given = trim(source).starts_with('{');
  SchemaFile schema{given ? "the schema" : source};
  schema.tables = Parser(schema.name).parse(given ? source : text_of_file(source));
  std::error_code error;
  if (given || !std::filesystem::is_regular_file(source, error)) return schema;
  for (TableDescription& table : schema.tables) {
    if (table.file != "-" && !name_of_arrow_stream(table.file))
      table.file = std::filesystem::path(source).parent_path() / table.file;
  }
  return schema;
}

std::string SchemaFile::json() const {
  Json all = Json::object();
  for (const TableDescription& table : tables) {
    Json& entry = all[table.name] = Json::object();
    if (!table.file.empty()) entry["file"] = table.file;
    if (!table.key.empty()) entry["key"] = table.key.size() == 1 ? Json(table.key[0]) : Json(table.key);
    if (!table.time.empty()) entry["time"] = table.time;
    for (const TableDescription::Link& link : table.links) entry["links"][link.name] = link.table;
    entry["types"] = Json::object();
    for (const auto& [column, type] : table.types)
      entry["types"][column] = kColumnTypeNames.at(static_cast<std::size_t>(type));
    for (const auto& [column, values] : table.missing) entry["missing"][column] = values;
  }
  return Json{{"tables", all}}.dump(2, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

}  // namespace tvgraph::formats
