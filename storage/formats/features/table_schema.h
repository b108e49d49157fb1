#pragma once

#include <optional>
#include <vector>

#include "storage/formats/features/column_encoder.h"
#include "storage/formats/sniff/column_types.h"
#include "storage/ingest/feature_log.h"

// From the profiles of a table's columns to their place in the schema of the features.
namespace tvgraph::formats {

// How one column of the table at hand is read.
struct PlannedColumn {
  ColumnReading reading;
  NumberColumn marks;
  std::vector<Remark> remarks;
  bool is_new = true;
  bool is_empty = false;
  bool is_identifier = false;
};

// Settles each column's type: as the user says, else as the store has read it, else as the cells suggest. Calls
// recount(columns) once, for the profiles that need it. Throws InputError for options that do not fit the table.
std::vector<PlannedColumn> plan_columns(std::vector<ColumnProfile>& profiles, std::uint64_t rows, const FeatureLog& log,
                                        const std::function<void(const std::vector<std::size_t>&)>& recount);

// Adds the columns to the log's schema, and says how each is read. A column that is left out has no encoder.
std::vector<std::optional<ColumnEncoder>> place_columns(const std::vector<PlannedColumn>& columns, FeatureLog& log,
                                                        const Context& context);

}  // namespace tvgraph::formats
