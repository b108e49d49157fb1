#include "plugin/postgres/src/call_options.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

#include "plugin/host/options.h"
#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

using nlohmann::json;

const std::map<Reads, std::vector<std::string>> kOwn = {
    {Reads::kEdgeQuery, {"edge_columns", "edge_time", "edge_type"}},
    {Reads::kLabels, {"time_column", "unlabelled"}},
    {Reads::kTables, {"ignore_columns", "ignore_tables", "tables", "time_column"}},
    {Reads::kNodeList, {"node_list"}}};

bool is_one_value(const json& value) { return !value.is_null() && !value.is_structured(); }
std::string spelled(const json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); }

}  // namespace

std::vector<std::string> options_of(std::initializer_list<std::string> operations,
                                    std::initializer_list<Reads> inputs) {
  std::vector<std::string> names = host::options_for(operations);
  for (const Reads input : inputs) {
    if (kOwn.contains(input)) names.insert(names.end(), kOwn.at(input).begin(), kOwn.at(input).end());
    if (input != Reads::kTables && input != Reads::kAppendedRows) continue;
    names.emplace_back("skip_bad_lines");
    // The links of tables are given, with a direction and no weight, and there is a function for appending to them.
    for (const char* name : {"append", "directed", "distances", "metric", "neighbours", "undirected"})
      std::erase(names, name);
    if (input == Reads::kAppendedRows) std::erase(names, "replace");
  }
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::vector<std::string> list_of(const json& values, const std::string& what) {
  std::vector<std::string> all;
  for (const json& value : values.is_array() ? values : json::array({values})) {
    if (!is_one_value(value)) refuse(what + " takes a string, or a list of them", R"(Write it as ["a", "b"].)");
    all.push_back(spelled(value));
  }
  return all;
}

CallOptions::CallOptions(const std::string& text, std::vector<std::string> offered)
    : given_(std::make_shared<json>(json::parse(text, nullptr, false))), offered_(std::move(offered)) {
  if (!given_->is_object()) refuse("the options are not a JSON object", R"(Write them as '{"memory": "1G"}'.)");
  for (const auto& entry : given_->items()) {
    if (!offers(entry.key()))
      refuse("this call has no option " + in_quotes(entry.key()), "It has " + joined(offered_) + '.');
  }
}

bool CallOptions::is_own(const std::string& name) {
  return std::ranges::any_of(kOwn, [&](const auto& entry) { return host::contains(entry.second, name); });
}

bool CallOptions::offers(const std::string& name) const { return host::contains(offered_, name); }

bool CallOptions::has(const std::string& name) const { return given_->contains(name); }

std::optional<std::string> CallOptions::text(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  if (is_one_value(given_->at(name))) return spelled(given_->at(name));
  refuse(in_quotes(name) + " takes one value", "Give it a string, a number, true or false, or leave it out.");
}

std::vector<std::string> CallOptions::list(const std::string& name) const {
  return has(name) ? list_of(given_->at(name), in_quotes(name)) : std::vector<std::string>();
}

}  // namespace tvgraph::postgres
