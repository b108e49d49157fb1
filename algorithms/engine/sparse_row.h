#pragma once

#include <cstddef>

// A sparse row is one cache line of floats: the values of a few columns, and then those columns' indices. The values
// are positive, and end at the first 0. Its gathers cost the same however many columns there are.
namespace tvgraph {

inline constexpr std::size_t kSparseEntries = 8;
inline constexpr std::size_t kSparseWidth = 2 * kSparseEntries;

}  // namespace tvgraph
