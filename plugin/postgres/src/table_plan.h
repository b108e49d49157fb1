#pragma once

#include <map>
#include <string>
#include <vector>

// How linked tables are read: which, and what each column is for. All names are UTF-8, and unquoted unless they are
// called SQL.
namespace tvgraph::postgres {

struct LinkPlan {
  std::vector<std::string> columns;
  std::string table;  // which the plan need not have; its keys are then nodes with no features
  // An SQL condition that finds the linked row p of the row t. Empty where the columns are spelled as p's key is.
  std::string match;
};

struct TablePlan {
  std::string name;              // bare in the schema of the labelled table, and otherwise schema.table
  std::string source;            // as SQL
  std::vector<std::string> key;  // none for a table of events
  std::string time;
  std::vector<LinkPlan> links;
  std::vector<std::string> features;
  std::vector<std::string> as_text;  // of the features, those whose own type cannot be read
  std::map<std::string, std::string> types;
  std::map<std::string, std::vector<std::string>> missing;
};

struct Plan {
  const TablePlan* find(const std::string& name) const;
  // What the library's ids have before a key of the labelled table.
  std::string prefix() const;

  std::vector<TablePlan> tables;  // the labelled one first
  std::string label;              // its column of labels, if it has one
  std::string label_time;
};

// What the library calls a table, whose name there cannot have a colon.
std::string library_name(const std::string& table);

}  // namespace tvgraph::postgres
