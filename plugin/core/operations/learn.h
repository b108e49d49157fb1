#pragma once

#include "tvgraph/tvgraph.h"

namespace tvgraph {
class Context;
struct StoreHandle;
}  // namespace tvgraph

namespace tvgraph::core {

// Learning was interrupted after it had begun. Its checkpoint is kept, if there was to be one.
struct LearnInterrupted : Interrupted {
  explicit LearnInterrupted(const LearnSummary& so_far) : summary(std::make_shared<LearnSummary>(so_far)) {}

  std::shared_ptr<const LearnSummary> summary;
};

// Checks the options, and reads their file of class shares into them, in the encoding of the labels.
LearnOptions settle_options(LearnOptions options, const LabelInput& labels, const Context& context);

// The options must be settled. `ingested` is the summary of an ingest that may have put off joining the nearest rows.
LearnSummary learn(const StoreHandle& handle, const LabelInput& labels, LearnOptions options, const Context& context,
                   IngestSummary* ingested = nullptr);

}  // namespace tvgraph::core
