#pragma once

#include "storage/base/context.h"
#include "storage/neighbours/vector_block.h"

namespace tvgraph::neighbours {

// The place of each vector's nearest centre.
std::vector<std::uint32_t> nearest_centres(const VectorBlock& centres, const Vectors& vectors, const Context& context);

// At most `count` centres, by Lloyd's algorithm from evenly spaced vectors. A centre may be nearest to none.
Vectors k_means(const Vectors& vectors, std::size_t count, const Context& context);

}  // namespace tvgraph::neighbours
