#include "plugin/kuzu/src/properties.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "plugin/kuzu/src/arguments.h"

namespace tvgraph::cypher {

std::string folded(std::string name) {
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return name;
}

Properties find_property(const std::vector<Table*>& tables, const std::string& name, std::string_view kind) {
  Properties found;
  for (const bool qualified : {false, true}) {
    for (const Table* table : tables) {
      const std::string prefix = qualified ? folded(table->getName()) + '.' : "";
      if (!folded(name).starts_with(prefix)) continue;
      if (const std::string own = name.substr(prefix.size()); table->containsProperty(own))
        found.push_back({table, table->getProperty(own).getName(),
                         qualified ? Property::Naming::kWithTable : Property::Naming::kAlone});
    }
    if (!found.empty()) return found;
  }
  refuse(fmt::format("no {} of the projected graph has the property \"{}\"", kind, name));
}

const Property* of_table(const Properties& properties, const Table& table) {
  const auto found =
      std::find_if(properties.begin(), properties.end(), [&](const Property& each) { return each.table == &table; });
  return found != properties.end() ? &*found : nullptr;
}

bool has(const Properties& properties, const Property& property) {
  return std::any_of(properties.begin(), properties.end(), [&](const Property& each) { return each.is(property); });
}

}  // namespace tvgraph::cypher
