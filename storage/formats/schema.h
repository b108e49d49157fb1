#pragma once

#include "storage/formats/files.h"
#include "storage/formats/relations/schema_file.h"
#include "storage/store/feature_schema.h"

// What would be read of some tables, with nothing stored.
namespace tvgraph {

struct SchemaRequest {
  const std::vector<std::string>& paths;
  const EdgeFileOptions& reading;
  const ColumnOptions& columns;  // those that name a column which a table lacks are left to other tables
  const std::vector<std::string>& kept_columns;
};

// Reads each table once, and proposes its key, links, time and types. Throws InputError for a file that is no table.
std::vector<formats::TableDescription> propose_schema(const SchemaRequest& request, const Context& context);

// Sets its types, and the values that stand for none.
void describe_columns(const std::vector<ColumnReading>& columns, formats::TableDescription& table);

}  // namespace tvgraph
