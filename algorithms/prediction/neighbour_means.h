#pragma once

#include "algorithms/prediction/graph_view.h"

namespace tvgraph {

// A row for each of some rising nodes.
using RowsOf = std::function<Matrix(std::span<const Node>)>;

// For each of `nodes`, which must rise, the weighted mean of its neighbours' rows; 0 with none. Beside the answer it
// holds about `memory`, however many the neighbours are. `rows_of` may call this again, for the next hop.
Matrix neighbour_means(const GraphView& view, std::span<const Node> nodes, std::size_t columns, const RowsOf& rows_of,
                       std::size_t memory);

}  // namespace tvgraph
