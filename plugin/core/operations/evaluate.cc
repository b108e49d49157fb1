#include "algorithms/analysis/evaluate.h"

#include "plugin/core/sources.h"
#include "plugin/core/store_handle.h"

namespace tvgraph {

Evaluation GraphStore::evaluate(const LabelInput& truth, const std::string& name) const {
  const Context context = impl_->context();
  const std::unique_ptr<LabelSource> labels = core::source_of(truth);
  const Snapshot snapshot = impl_->snapshot();
  ResultReader result = snapshot.open_result(name, context);
  return tvgraph::evaluate(snapshot.store, result, *labels, context);
}

}  // namespace tvgraph
