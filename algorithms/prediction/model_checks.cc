#include "algorithms/prediction/model_checks.h"

#include "storage/base/phrase.h"
#include "storage/base/text.h"

namespace tvgraph {

void check_relations(const Model& model, const Aggregator& aggregator) {
  const Relations& relations = aggregator.view.relations();
  if (model.table.empty() == relations.has_schema() || (relations.has_schema() && !relations.table_of(model.table))) {
    throw InputError(model.table.empty()
                         ? "the model was learned on a graph, and these are tables"
                         : fmt::format("the model labels the table {}, and there is none here", quote(model.table)));
  }
  if (model.times != TimeKind::kNone && relations.times != TimeKind::kNone && relations.times != model.times)
    throw InputError(
        fmt::format("the model's times are {}, and these are {}", name_of(model.times), name_of(relations.times)));
  const std::vector<std::string> missing = aggregator.missing(model.aggregates.all);
  if (missing.empty()) return;
  aggregator.context.warn(fmt::format("the model reads {} that {} not here, such as {}; those count as missing",
                                      counted(missing.size(), "relation or column", "relations or columns"),
                                      missing.size() == 1 ? "is" : "are", quote(missing[0])));
}

void check_columns(const Encoding& encoding, const GraphView& view, const Context& context) {
  const std::vector<Encoder::Column>& columns = encoding.encoder().columns;
  const std::vector<std::string>& missing = encoding.missing_columns();
  const bool matrix = columns[0].kind == FeatureColumn::Kind::kMatrix;
  const auto is_stored = [&](const std::string& name) {
    return std::ranges::count(view.schema().columns, name, &FeatureColumn::name) > 0;
  };
  if (const auto other = std::ranges::find_if(missing, is_stored); other != missing.end() && !matrix) {
    const Message fault{
        .fault = fmt::format("the stored column {} was read as another kind of value than the model's", quote(*other)),
        .remedies = {phrase("with a store of the edges alone, {} reads the table as the model does",
                            option("features", "FILE"))}};
    if (missing.size() == columns.size()) throw InputError(fault.fault, fault.remedies);
    context.warn(fault.fault, fault.remedies);
  }
  if (!view.has_features() || missing.size() == columns.size()) {
    throw InputError(
        fmt::format("the model reads {}, and this graph has no such features",
                    matrix ? "a matrix of " + counted(columns[0].matrix_columns, "column")
                           : counted(columns.size(), "column") + " of a table, such as " + quote(columns[0].name)),
        {phrase("give them with {}", option("features", "FILE"))});
  }
  if (!missing.empty()) {
    context.warn(
        fmt::format("the features lack {} of the model's columns, such as {}, or hold another kind of value there; "
                    "those cells count as missing",
                    with_commas(missing.size()), quote(missing[0])));
  }
  for (const ColumnReading& learned : encoding.encoder().readings) {
    const ColumnReading* given = learned.unit.empty() ? nullptr : find_reading(view.schema(), learned.name);
    if (given == nullptr || given->unit.empty() || given->unit_name() == learned.unit_name()) continue;
    context.warn(fmt::format("the column {} is in {}, but the model learned it in {}", quote(learned.name),
                             quote(given->unit_name()), quote(learned.unit_name())),
                 {"convert it, and ingest it again"});
  }
  const std::uint32_t width = view.schema().columns[0].matrix_columns;
  if (matrix && encoding.encoder().inputs[0].measured && width != columns[0].matrix_columns) {
    context.warn(fmt::format("the model was fitted to a matrix of {}, and this one has {}",
                             counted(columns[0].matrix_columns, "column"), with_commas(width)));
  }
}

}  // namespace tvgraph
