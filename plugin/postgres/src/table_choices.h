#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "plugin/postgres/src/call_options.h"
#include "plugin/postgres/src/catalog.h"
#include "plugin/postgres/src/table_plan.h"

namespace tvgraph::postgres {

// A table as the catalog has it, and as the options amend it.
struct KnownTable : CatalogTable {
  std::string called;  // as TablePlan's name
  TablePlan told;      // by the option "tables"
  bool is_ignored = false;
  std::set<std::string> ignored_columns;
};

// The tables that one call looks at. Each is described once, and what the options say of it is checked then. All of it
// throws Error for options that do not fit the database.
class TableChoices {
 public:
  TableChoices(const Queries& queries, TableId labelled, const CallOptions& options);

  // It lasts as long as this object.
  const KnownTable& at(TableId id);
  // Null if no table has that name.
  const KnownTable* find(const std::string& name);
  // Those that the option "tables" has.
  const std::vector<TableId>& described() const { return described_; }

  // Once all tables have been looked at: whether each of "ignore_columns" was in one.
  void check_ignored_columns() const;

 private:
  KnownTable& load(TableId id);
  KnownTable& named(const std::string& name, const char* option);
  void amend(KnownTable& table, TablePlan told);

  const Queries& queries_;
  std::string home_;  // the schema of the labelled table
  std::map<TableId, KnownTable> tables_;
  std::map<std::string, const KnownTable*> found_;
  std::vector<TableId> described_;
  std::map<std::string, bool> ignored_columns_;  // and whether a table had it
};

// Throws Error unless the table has it. `role` says who names it.
void require_column(const KnownTable& table, const std::string& column, const std::string& role);

}  // namespace tvgraph::postgres
