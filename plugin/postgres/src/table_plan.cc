#include "plugin/postgres/src/table_plan.h"

#include <algorithm>

namespace tvgraph::postgres {

const TablePlan* Plan::find(const std::string& name) const {
  const auto found = std::ranges::find(tables, name, &TablePlan::name);
  return found != tables.end() ? &*found : nullptr;
}

std::string Plan::prefix() const { return tables.empty() ? "" : library_name(tables[0].name) + ':'; }

std::string library_name(const std::string& table) {
  std::string name;
  for (const char c : table) name += c == ':' ? "%3A" : (c == '%' ? "%25" : std::string(1, c));
  return name;
}

}  // namespace tvgraph::postgres
