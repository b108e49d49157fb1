#include "algorithms/analysis/evaluate.h"

#include "plugin/core/rows/row_stream.h"
#include "plugin/core/sources.h"

namespace tvgraph {

Evaluation GraphStore::assess(const std::optional<LabelInput>& truth, const EvaluateOptions& options) const {
  const std::unique_ptr<LabelSource> labels = truth ? core::source_of(*truth) : nullptr;
  core::StoredRows stored(*impl_, options.name);
  return tvgraph::evaluate(stored.snapshot.store, labels.get(), options,
                           stored.listed(options.node_list, options.node_list_text), stored.context);
}

Evaluation GraphStore::evaluate(const LabelInput& truth, const std::string& name) const {
  return assess(truth, {.name = name});
}

}  // namespace tvgraph
