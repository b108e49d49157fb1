#pragma once

#include <functional>
#include <string>
#include <vector>

#include "storage/formats/bytes/stream.h"

// A table that Spark, Hive, Dask or `split` has written as a folder of parts.
namespace tvgraph::formats {

// The paths of the parts, in order. Throws InputError unless the folder's files are plainly parts of one whole.
std::vector<std::string> list_parts(const std::string& folder);

// Their texts, one after another. Each part is opened when its turn comes.
StreamPtr join_parts(const std::string& folder, std::vector<std::string> parts,
                     std::function<StreamPtr(const std::string&)> open, const Context& context);

// Whether two files' names differ only as those of parts do: "labels-1.csv" and "labels-2.csv".
bool named_as_parts(const std::string& one, const std::string& other);

}  // namespace tvgraph::formats
