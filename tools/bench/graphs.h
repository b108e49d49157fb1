#pragma once

// The benchmarks' graphs. Every id is a number.

#include <cstddef>
#include <memory>
#include <string>

#include "storage/ingest/edge_source.h"
#include "storage/store/label_source.h"
#include "storage/store/store.h"

namespace tvgraph::bench {

enum class Kind { kRmat, kGrid, kClusters };

// Of about 2^scale nodes. At scale 22 the grid is 2,000 by 2,000, and there are 10 weighted clusters of 400,000.
std::unique_ptr<EdgeSource> make_graph(Kind kind, int scale);

// A thousand nodes spread over the graph, in `columns` classes; for one column, with real values.
std::unique_ptr<LabelSource> make_seeds(const Store& store, std::size_t columns);

}  // namespace tvgraph::bench
