#include "storage/store/describe_relations.h"

namespace tvgraph {

std::vector<Relation> describe_relations(const Relations& relations) {
  std::vector<Relation> described;
  for (const RelationInfo& each : relations.all) {
    Relation& relation = described.emplace_back(
        Relation{.name = each.name, .rows = each.rows, .columns = each.columns.columns, .directed = !each.symmetric});
    if (each.keyed) relation.nodes = relations.tables[relations.table_of(each.name).value()].nodes;
    if (each.timed && each.rows > 0) {
      relation.first_time = spelled({each.first_time, relations.times});
      relation.last_time = spelled({each.last_time, relations.times});
    }
    for (const End& end : each.ends) {
      if (!end.table.empty() && !end.name.empty()) relation.links.push_back({end.name, end.table});
    }
  }
  for (const NodeTable& table : relations.tables) {
    if (!relations.find(table.name)) described.push_back({.name = table.name, .nodes = table.nodes});
  }
  return described;
}

}  // namespace tvgraph
