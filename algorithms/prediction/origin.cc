#include "algorithms/prediction/origin.h"

#include <xxhash.h>

#include "storage/store/column.h"
#include "storage/store/feature_table.h"

namespace tvgraph {

Origin record_origin(Database& database, const GraphInfo& graph, const std::optional<FeatureInfo>& features) {
  if (!features) return {.degrees = graph.degrees};
  FeatureReader reader(database, *features);
  ColumnWriter<std::uint32_t> hashes(database, Family::kResults);
  for (Node node = 0; node < graph.nodes; ++node) hashes.push(hash_of_row(reader.encoded_row(node)));
  return {graph.degrees, features->fingerprint, hashes.finish()};
}

std::uint32_t hash_of_row(std::optional<std::string_view> encoded) {
  return encoded ? static_cast<std::uint32_t>(XXH3_64bits(encoded->data(), encoded->size())) : 0;
}

}  // namespace tvgraph
