#include "tools/cli/framework/json.h"

#include <nlohmann/json.hpp>

namespace tvgraph::cli {
namespace {

using Value = nlohmann::ordered_json;

std::string spell(const Value& value) { return value.dump(-1, ' ', false, Value::error_handler_t::replace); }

}  // namespace

Json::Json(bool value) : text_(spell(value)) {}
Json::Json(std::uint64_t value) : text_(spell(value)) {}
Json::Json(std::optional<double> value) : text_(value ? spell(*value) : "null") {}
Json::Json(const std::string& value) : text_(spell(value)) {}

Json Json::object(const std::vector<Member>& members) {
  Value all = Value::object();
  for (const Member& each : members) all[each.key] = Value::parse(each.value.text_);
  return parse(spell(all));
}

Json Json::array(const std::vector<Json>& elements) {
  Value all = Value::array();
  for (const Json& element : elements) all.push_back(Value::parse(element.text_));
  return parse(spell(all));
}

Json Json::parse(std::string_view text) {
  Json json;
  json.text_ = spell(Value::parse(text));
  return json;
}

Json Json::merged(const Json& other) const {
  Value all = Value::parse(text_);
  all.update(Value::parse(other.text_));
  return parse(spell(all));
}

bool Json::has(const std::string& key) const { return Value::parse(text_).contains(key); }

std::string Json::member(const std::string& key) const {
  const Value value = Value::parse(text_).at(key);
  return value.is_string() ? value.get<std::string>() : spell(value);
}

}  // namespace tvgraph::cli
