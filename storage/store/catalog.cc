#include "storage/store/catalog.h"

#include <nlohmann/json.hpp>

namespace tvgraph {

// The members' names are the stored keys: renaming one changes the format.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Table, family, id, files)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Curve, quantity, iterations, values, bounds)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(History, settings, curves)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Votes, source, table)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(NeighbourRule, count, cosine)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Instant, value, kind)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(End, name, table, rows, absent)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(NodeTable, name, nodes)
// A key that an earlier format lacks has its default.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(FeatureInfo, nodes, columns, entries, fingerprint, schema, rows,
                                                has_readings)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Origin, degrees, features, row_hashes, relations)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(GraphInfo, nodes, edges, components, max_neighbours, max_degree,
                                                total_degree, min_weight, max_weight, band_nodes, adjacency_bytes,
                                                fingerprint, disorder, id_to_number, number_to_id, adjacency, layout,
                                                degrees, neighbours, component)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ResultInfo, nodes, classes, stale, summary, rows, history, votes,
                                                multilabel, ranking, label_type, kept_classes, origin, model,
                                                may_have_none, table, as_of, held_out, known_labels)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RelationInfo, name, ends, keyed, symmetric, timed, weighted, rows, first_time,
                                   last_time, columns)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Relations, all, tables, times, fingerprint, events, node_tables)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CheckpointInfo, identity, state)

std::optional<std::size_t> Relations::find(std::string_view name) const {
  const auto found = std::ranges::find(all, name, &RelationInfo::name);
  return found == all.end() ? std::nullopt : std::optional<std::size_t>(found - all.begin());
}

std::optional<std::uint16_t> Relations::table_of(std::string_view id) const {
  const auto found = std::ranges::find(tables, id.substr(0, id.find(':')), &NodeTable::name);
  return found == tables.end() ? std::nullopt : std::optional(static_cast<std::uint16_t>(found - tables.begin()));
}

double Relations::last_time() const {
  double last = kAlways;
  for (const RelationInfo& relation : all) {
    if (relation.timed && relation.rows > 0) last = std::max(last, relation.last_time);
  }
  return last;
}

std::optional<FeatureInfo> Catalog::features_of(std::string_view table) const {
  if (!relations || !relations->has_schema()) return features;
  const std::optional<std::size_t> listed = relations->find(table);
  if (!listed || relations->all[*listed].columns.nodes == 0) return std::nullopt;
  return relations->all[*listed].columns;
}

std::vector<Table> Catalog::tables() const {
  std::vector<Table> all;
  if (graph) {
    all = {graph->id_to_number, graph->number_to_id, graph->adjacency, graph->layout,
           graph->degrees,      graph->neighbours,   graph->component};
  }
  if (features) all.insert(all.end(), {features->schema, features->rows});
  if (relations) {
    all.push_back(relations->events);
    if (relations->has_schema()) all.push_back(relations->node_tables);
    for (const RelationInfo& relation : relations->all) {
      // The types of edge share theirs.
      if (relation.has_columns() && all.back() != relation.columns.rows)
        all.insert(all.end(), {relation.columns.schema, relation.columns.rows});
    }
  }
  for (const auto& [name, result] : results) {
    all.push_back(result.rows);
    for (const Table& table :
         {result.origin.degrees, result.origin.row_hashes, result.model, result.held_out, result.known_labels}) {
      if (table.files > 0) all.push_back(table);
    }
    for (const Votes& votes : result.votes) all.push_back(votes.table);
  }
  for (const auto& [name, checkpoint] : checkpoints) all.push_back(checkpoint.state);
  return all;
}

std::string Catalog::encode() const {
  nlohmann::json object = {{"results", results}, {"checkpoints", checkpoints}};
  if (graph) object["graph"] = *graph;
  if (features) object["features"] = *features;
  if (relations) object["relations"] = *relations;
  if (neighbours) object["neighbours"] = *neighbours;
  if (id_type != ValueType::kText) object[id_type == ValueType::kWhole ? "whole_ids" : "unsigned_ids"] = true;
  if (!reading.empty()) object["reading"] = reading;
  if (distance_scale) object["distance_scale"] = *distance_scale;
  std::string bytes;
  nlohmann::json::to_cbor(object, bytes);
  return bytes;
}

std::optional<Catalog> Catalog::decode(std::string_view bytes) {
  try {
    const nlohmann::json object = nlohmann::json::from_cbor(bytes);
    Catalog catalog;
    if (object.contains("graph")) catalog.graph = object.at("graph").get<GraphInfo>();
    object.at("results").get_to(catalog.results);
    if (object.contains("features")) catalog.features = object.at("features").get<FeatureInfo>();
    if (object.contains("relations")) catalog.relations = object.at("relations").get<Relations>();
    if (object.contains("neighbours")) catalog.neighbours = object.at("neighbours").get<NeighbourRule>();
    if (object.contains("distance_scale")) catalog.distance_scale = object.at("distance_scale").get<double>();
    if (object.contains("whole_ids")) catalog.id_type = ValueType::kWhole;
    if (object.contains("unsigned_ids")) catalog.id_type = ValueType::kUnsigned;
    if (object.contains("reading")) object.at("reading").get_to(catalog.reading);
    object.at("checkpoints").get_to(catalog.checkpoints);
    return catalog;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

}  // namespace tvgraph
