#pragma once

#include "storage/store/label_source.h"
#include "storage/store/result_table.h"
#include "storage/store/store.h"
#include "tvgraph/results.h"

namespace tvgraph {

// Scores a stored result on the nodes that were not its seeds. Throws InputError when the truth has none.
Evaluation evaluate(const Store& store, ResultReader& result, LabelSource& truth, const Context& context);

}  // namespace tvgraph
