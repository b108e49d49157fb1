#pragma once

#include <functional>
#include <string>

#include "storage/store/label_source.h"
#include "storage/store/store.h"
#include "tvgraph/options.h"

namespace tvgraph {

struct Ranks;

// Learns a label for every node that a seed can reach, and stores them under options.name. Readers see the earlier
// result until this one is complete. Throws UsageError for bad options, InputError for unusable seeds, and StoreError
// when the disk fails; the store's results are then unchanged. When the monitor cancels while the method runs, this
// takes a checkpoint and returns a summary that says so; before that, it throws Interrupted.
//
// With `ranks`, every rank calls this with the same graph, labels and options, and only rank 0's store is written.
//
// `join_nearest` makes the graph of nearest rows that an ingest has put off. It is called unless that would not help.
LearnSummary learn(Store& store, LabelSource& labels, const LearnOptions& options, const Context& context,
                   Ranks* ranks = nullptr, const std::function<void()>& join_nearest = nullptr);

}  // namespace tvgraph
