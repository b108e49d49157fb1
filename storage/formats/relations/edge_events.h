#pragma once

#include <array>

#include "storage/formats/table/tables.h"

// Tables of edges that have types, times or attributes.
namespace tvgraph::formats {

// Whether one of those options names that column.
bool is_event_column(const Layout& layout, const EdgeFileOptions& options, std::size_t column);

// Remembers the attributes that the options name. If they name none, they get the store's. Warns where the store's
// edges have types and these have none.
void recall_edge_columns(const Layout& layout, EdgeFileOptions& options, const Reading& reading);

// Sets a row's ends, and returns its weight. It may throw BadLine.
using ReadEdge = std::function<double(Cells row, std::array<std::string, 2>& ends)>;
// `used` has the columns that `read_edge` reads. Returns the number of rows.
std::uint64_t read_edge_events(Table& table, UsedColumns used, const EdgeFileOptions& options, Reading& reading,
                               const EdgeSink& sink, const ReadEdge& read_edge);

}  // namespace tvgraph::formats
