// Prints a store's features for the tests in Python: a line for each entry, with its node, its column and its value.
#include <fmt/format.h>

#include "storage/store/dictionary.h"
#include "storage/store/feature_table.h"
#include "storage/store/store.h"

namespace tvgraph {
namespace {

void print_features(const Store& store) {
  const FeatureSchema schema = read_feature_schema(store.database(), store.catalog().features.value());
  FeatureReader reader(store.database(), store.catalog().features.value());
  Dictionary dictionary(store.database(), store.graph());
  for (Node node = 0; node < store.graph().nodes; ++node) {
    for (const auto& [index, value] : reader.row(node).value_or(std::span<const FeatureEntry>())) {
      const FeatureColumn& column = schema.columns[schema.column_of(index)];
      const std::uint32_t offset = index - column.first;
      const std::string part = column.categories.empty() ? std::to_string(offset) : column.categories.at(offset);
      fmt::print("{}\t{}{}\t{}\n", dictionary.id(node), column.name, column.is_scalar() ? "" : "=" + part, value);
    }
  }
}

}  // namespace
}  // namespace tvgraph

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  tvgraph::print_features(tvgraph::Store(argv[1], tvgraph::Access::kRead));
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
