#pragma once

#include <map>
#include <string>
#include <vector>

#include "tvgraph/options.h"

// The file that describes several tables. docs/reference/tables.md has its form.
namespace tvgraph::formats {

struct TableDescription {
  struct Link {
    std::string name;  // its columns, with commas between them
    std::vector<std::string> columns;
    std::string table;
  };

  std::string name;
  std::string file;
  std::vector<std::string> key;
  std::string time;
  std::vector<Link> links;
  std::vector<std::pair<std::string, ColumnType>> types;
  std::map<std::string, std::vector<std::string>> missing;
};

struct SchemaFile {
  // `source` is a path, or the JSON itself. The tables' files become relative to the working directory. Throws
  // InputError.
  static SchemaFile read(const std::string& source);
  std::string json() const;

  std::string name;  // what messages call it
  std::vector<TableDescription> tables;
};

}  // namespace tvgraph::formats
