#pragma once

#include <functional>

#include "storage/formats/table/rows.h"
#include "storage/ingest/edge_source.h"

namespace tvgraph::formats {

// Turns a chunk into edges. It is called on several threads at once.
using ChunkParser = std::function<void(const Chunk&, EdgeBatch&, Oddities&)>;

// Parses the rows that are left in `stream` in parallel, and sends the batches to `sink` in the file's order. Of
// several faults, it throws the first in the file. Returns the number of rows, the skipped ones among them.
std::uint64_t parse_in_parallel(Stream& stream, const Layout& layout, Reading& reading, const ChunkParser& parse,
                                const EdgeSink& sink);

// For rows that only the calling thread may read. `fill` adds them to `batch`, and calls hand_on() whenever it is full.
// `sink` takes each batch on another thread, while the next one fills.
using BatchFiller = std::function<void(EdgeBatch& batch, const std::function<void()>& hand_on)>;
void fill_ahead(const Context& context, const EdgeSink& sink, const BatchFiller& fill);

}  // namespace tvgraph::formats
