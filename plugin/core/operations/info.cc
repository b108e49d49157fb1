#include "algorithms/learn_summary.h"
#include "algorithms/learning/auto.h"
#include "algorithms/learning/constants.h"
#include "algorithms/methods/registry.h"
#include "algorithms/prediction/drift.h"
#include "algorithms/problem/seeds.h"
#include "plugin/core/store_handle.h"
#include "storage/base/option_values.h"
#include "storage/store/describe_relations.h"

namespace tvgraph {
namespace {

StoreInfo::Memory memory_for(const Store& store, const InfoOptions& options, const Context& context) {
  const Task task = options.classes ? Task::kClassify : Task::kRegress;
  const std::size_t columns = options.classes.value_or(1);
  const Precision precision = usual_precision(options.method, store.graph());
  const bool relations = store.catalog().relations.has_value();
  const bool wide = (store.catalog().features || relations) && options.method == Method::kAuto &&
                    columns <= learning::kMostClassesWithFeatures;
  const Context least({.threads = context.threads()});  // aggregates take a share of any memory, and need little
  const Footprint footprint = wide ? learning::footprint_of(learning::Scope::kEverything, {task, columns, 0, relations},
                                                            precision, relations ? least : context)
                                   : footprint_of(options.method, task, columns, precision);
  const MemoryEstimate estimate =
      MemoryEstimate::of(GraphReader(store.database(), store.graph()), footprint, context.threads());
  return {.least = kLeastMemory,
          .state_in_memory = std::max(Context::memory_for(estimate.state_in_memory), kLeastMemory),
          .all_in_memory = std::max(Context::memory_for(estimate.all_in_memory), kLeastMemory)};
}

}  // namespace

StoreInfo GraphStore::info(const InfoOptions& options) const {
  require_within("classes", options.classes.value_or(1), 1, kMostClasses);
  const Snapshot snapshot = impl_->snapshot();
  const Store& store = snapshot.store;
  const GraphInfo& graph = store.graph();
  StoreInfo info{.nodes = graph.nodes,
                 .edges = graph.edges,
                 .weighted = graph.weighted(),
                 .components = graph.components,
                 .max_degree = graph.max_degree,
                 .max_neighbours = graph.max_neighbours,
                 .bytes = bytes_on_disk(store.path()),
                 .adjacency_bytes = graph.adjacency_bytes,
                 .format_version = store.database().directory().format_version(),
                 .memory = memory_for(store, options, impl_->context())};
  if (const std::optional<FeatureInfo>& features = store.catalog().features) {
    info.features = features->columns;
    info.nodes_with_features = features->nodes;
  }
  if (const std::optional<Relations>& stored = store.catalog().relations) info.relations = describe_relations(*stored);
  for (const auto& [name, result] : store.catalog().results)
    info.results.push_back(
        {name, result.stale, parse_learn_summary(result.summary), find_moved_columns(store, name, impl_->context())});
  for (const auto& [name, checkpoint] : store.catalog().checkpoints) info.checkpoints.push_back(name);
  return info;
}

}  // namespace tvgraph
