#pragma once

#include "storage/neighbours/findings.h"
#include "storage/neighbours/vector_file.h"

namespace tvgraph::neighbours {

// Finds the nearest of sparse vectors of unit length, such as texts, through lists of the rows that have each axis. A
// row adds up only a fixed number of the largest terms of its products, so the time grows as the rows do. Up to some
// ten thousand rows that is seldom reached, and the search is exact. Returns the true nearest of some rows.
Probes search_sparse_rows(const VectorFile& file, std::size_t count, const Context& context, Findings& findings);

}  // namespace tvgraph::neighbours
