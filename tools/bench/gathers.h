#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "storage/base/context.h"
#include "storage/store/store.h"

namespace tvgraph::bench {

struct TimedGather {
  const char* name;
  double seconds;
  std::uint64_t bytes;  // the least that it must move: the adjacency, what it reads and what it gives, once each
};

// Each of the methods' gathers alone, in single precision, with its result written to a field.
std::vector<TimedGather> time_gathers(Store& store, std::size_t columns, const Context::Limits& limits);

}  // namespace tvgraph::bench
