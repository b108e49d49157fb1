#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plugin/postgres/src/query.h"
#include "plugin/postgres/src/streams.h"
#include "plugin/postgres/src/table_plan.h"

// The queries that read the tables of a plan.
namespace tvgraph::postgres {

struct TableInput {
  const TablePlan* plan;
  Input* input;
  std::vector<Field> fields;  // a column for each link, then for the key and the time if it has them, then the features
  std::string key;            // the names of those two fields
  std::string time;
};

std::vector<TableInput> open_tables(Queries& queries, const Plan& plan);

// Only the tables that two JSON objects have, by their names. `rows` gives a table a row or a list of rows, and `sql`
// gives it a query. Throws Error for any other form, and for a table or a column that there is not.
std::vector<TableInput> open_new_rows(Queries& queries, const Plan& plan, const std::string& rows,
                                      const std::string& sql);

// The key, the label and perhaps its time, of the labelled table's rows that have a label.
Input* open_labels(Queries& queries, const Plan& plan);

// The keys of the labelled table's rows that have a time for their label, with that time; or of those that have none.
// With `unlabelled`, it has only the rows whose label is that text, empty or NULL.
Input* open_questions(Queries& queries, const Plan& plan, bool timed, const std::optional<std::string>& unlabelled);

}  // namespace tvgraph::postgres
