#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

// Tables that lie in folders, as Hive, Spark and the formats of lakes leave them.
namespace tvgraph::formats {

// Each key and value of the folders such as "year=2024" between `folder` and its `file`. A null is empty.
using Partitions = std::vector<std::pair<std::string, std::string>>;
Partitions partitions_of(const std::string& file, const std::string& folder);

// Lakes keep the files of rows that were deleted or replaced. If `folder` is a Delta table or one of its partitions,
// these are its files that the log holds now. Throws InputError for a table whose log cannot be followed.
std::optional<std::vector<std::string>> files_of_lake_table(const std::string& folder);

}  // namespace tvgraph::formats
