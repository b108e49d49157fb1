#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "plugin/postgres/src/query.h"

// What PostgreSQL's catalogs say of a table, to the current role. Names are UTF-8.
namespace tvgraph::postgres {

using TableId = std::uint32_t;

struct CatalogColumn {
  std::string name;
  std::uint32_t type = 0;
  std::string type_name;
  bool readable = false;
  std::vector<std::string> made_from;  // of a generated column
  bool can_be_feature = false;
};

struct ForeignKey {
  bool operator==(const ForeignKey&) const = default;

  std::vector<std::string> columns;
  TableId parent = 0;
  std::vector<std::string> parent_columns;
  std::string match;            // as LinkPlan's
  bool spelled_alike = false;   // equal values on its two sides have the same text
  bool leads_to_a_row = false;  // of the whole parent, and not to a partition or to periods
};

// A partitioned table has the foreign keys of its partitions, and they never appear by themselves.
struct CatalogTable {
  const CatalogColumn* find(const std::string& column) const;
  bool can_read(const std::vector<std::string>& some) const;
  std::string source() const { return quoted_name(schema) + '.' + quoted_name(name); }

  TableId id = 0;
  std::string schema;
  std::string name;
  bool has_rows = false;  // it is a table or a view
  bool is_partition = false;
  bool hides_rows = false;  // by row-level security
  std::vector<TableId> ancestors;
  std::vector<CatalogColumn> columns;
  std::vector<std::string> key;  // the primary one, or else a unique index
  std::vector<ForeignKey> foreign_keys;
  std::vector<TableId> referrers;  // the oldest first
};

// Throws Error if there is none such.
CatalogTable describe_table(const Queries& queries, TableId id);

// By its bare name in `schema`, or by schema.table.
std::optional<TableId> find_table(const Queries& queries, const std::string& schema, const std::string& name);

// `source` is SQL.
std::vector<std::string> column_names(const Queries& queries, const std::string& source);

}  // namespace tvgraph::postgres
