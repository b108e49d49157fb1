#include "plugin/kuzu/src/seeds.h"

#include <fmt/format.h>

#include "plugin/host/label_lists.h"
#include "plugin/kuzu/src/values.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::ValueVector;

// Empty for a node that is unlabelled: by NULL, the empty string, NaN, or a list of those. An empty list has no label.
std::string label_at(const ValueVector* values, std::uint32_t position) {
  if (values == nullptr) return "";
  if (element_type(values->dataType) == nullptr) return text_at(*values, position);
  const std::vector<std::string> labels = texts_at(*values, position);
  std::string list = labels.empty() ? host::kNoLabels : "";
  for (const std::string& label : labels) append_label(list, label);
  return list;
}

tvgraph_cell time_at(const ValueVector* values, std::uint32_t position, const Property& property) {
  if (values == nullptr || is_void(*values, position))
    fail(fmt::format("a node that has a label has no {}; give each label its time", property.title()));
  const bool is_date = column_for("", values->dataType).type == TableColumn::Type::kTime;
  return {is_date ? TVGRAPH_CELL_TIME : TVGRAPH_CELL_NUMBER, quantity_at(*values, position)};
}

}  // namespace

bool has_seed(const Projection& projection, const Request& request) {
  bool found = false;
  // Every label is read, so that a bad one is found before the ingest.
  for (const Property& property : request.seeds) {
    for (const auto rows = projection.scan(*property.table, {property.name}); rows->next();)
      found = !label_at(rows->values(0), rows->position).empty() || found;
  }
  return found;
}

void write_seeds(const Projection& projection, const Request& request, tvgraph_seed_sink* sink) {
  NodeIds::Scratch scratch;
  for (const Property& property : request.seeds) {
    const Property* time = of_table(request.seed_times, *property.table);
    const auto rows = projection.scan(*property.table, {property.name, time != nullptr ? time->name : ""});
    while (rows->next()) {
      const std::string label = label_at(rows->values(0), rows->position);
      if (label.empty()) continue;
      tvgraph_seed seed{text(projection.ids().id(rows->node, scratch)), text(label)};
      if (request.regress && property.type().getLogicalTypeID() == kuzu::common::LogicalTypeID::BOOL)
        seed = {seed.node, {}, number_at(*rows->values(0), rows->position)};
      if (time == nullptr) {
        check(tvgraph_add_seeds(sink, &seed, 1));
        continue;
      }
      const tvgraph_cell when = time_at(rows->values(1), rows->position, *time);
      check(tvgraph_add_seeds_at(sink, &seed, &when, 1));
    }
  }
}

}  // namespace tvgraph::cypher
