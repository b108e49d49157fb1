#pragma once

#include <catalog/catalog_entry/table_catalog_entry.h>

#include <string>
#include <vector>

// The properties that a call names.
namespace tvgraph::cypher {

using Table = kuzu::catalog::TableCatalogEntry;

// One table's.
struct Property {
  enum class Naming { kNone, kAlone, kWithTable };  // by the call

  const kuzu::common::LogicalType& type() const { return table->getProperty(name).getType(); }
  std::string title() const { return table->getName() + '.' + name; }
  bool is(const Property& other) const { return table == other.table && name == other.name; }

  const Table* table;
  std::string name;  // as the table spells it
  Naming naming = Naming::kNone;
};
using Properties = std::vector<Property>;

// Kuzu's names know no case.
std::string folded(std::string name);

// The property in each of `tables` that has it, or for "Table.property" in that one. Refuses the call if none does, and
// calls them `kind` then.
Properties find_property(const std::vector<Table*>& tables, const std::string& name, std::string_view kind);

// The first that is of this table, or null.
const Property* of_table(const Properties& properties, const Table& table);
bool has(const Properties& properties, const Property& property);

}  // namespace tvgraph::cypher
