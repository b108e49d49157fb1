#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "storage/base/context.h"
#include "storage/store/store.h"
#include "tvgraph/options.h"

namespace tvgraph::bench {

double median(std::vector<double> values);
double median_seconds(int repeats, const std::function<void()>& work);

struct Iteration {
  double seconds = 0;
  std::uint64_t bytes_read = 0;
};

// The median iteration of an ordinary learn(), once the first two have filled the caches. Nothing is stored.
Iteration time_iteration(Store& store, Method method, std::size_t columns, const Context::Limits& limits);

// Bytes a second, read and written, with `threads` threads copying an array far larger than the caches.
double memory_bandwidth(unsigned threads);

// Bytes a second, with `threads` threads reading the store's large files in 1 MiB pieces, past the page cache.
double direct_read_rate(const Store& store, unsigned threads);

}  // namespace tvgraph::bench
